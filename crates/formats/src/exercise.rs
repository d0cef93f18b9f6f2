//! What the fuzzers ask of the readers: no panic, and that whatever one accepts can be used.

use std::sync::LazyLock;

use super::blocked::BlockedFile;
use super::input::{Lines, Sheet, unpack};
use super::instance::{self, JobFile};
use super::options::ReadOptions;
use super::schedule::{ScheduleFile, Timetable};
use model::{Placement, Schedule, Speed};

const FLAGS: [&str; 16] = [
    "",
    "--columns=p,r,d,w",
    "--columns=r=1,d=d,p=3,id=none",
    "--stretch=1.5 --unit=days",
    "--slack=wait --requested",
    "--round=1 --date-order=month-first --unit=ns",
    "--decimal-mark=comma --slack=1e12",
    "--weighted --windows --required=must --columns=machines=on",
    "--times=serial",
    "--times=yyyymmdd",
    "--times=hhmm --day-starts=12:00",
    "--transpose",
    "--times=epoch-ms --unit=min --release=1700000000000",
    "--columns=date=1",
    "--columns=date=1 --times=hhmm",
    "--columns=date=1,r=2,end-date=3,d=4 --date-order=day-first",
];
/// The instances that schedules and blocked intervals are read beside.
const INSTANCES: [&str; 4] = [
    "id,r,d,p\na,0,10,4\nb,2,12,5",
    "id,r,d,p\na,22:00,02:00,1h\nb,23:00,,1h",
    "id,r,d,p\na,0,,4\nb,2,12,5\na,3,9,1",
    "id,r,d,p\na,2024-03-01T08:00Z,,1h",
];

/// Gives `bytes` to each reader, and returns how many accepted it. The five low bits of `choice` pick
/// the flags, the next two the instance, and the last the speed.
pub fn exercise(choice: u8, bytes: &[u8]) -> usize {
    static OPTIONS: LazyLock<[ReadOptions; FLAGS.len()]> = LazyLock::new(|| {
        FLAGS.map(|flags| ReadOptions::from_flags(&Vec::from_iter(flags.split_whitespace())).unwrap())
    });
    static FILES: LazyLock<[JobFile; 4]> = LazyLock::new(|| {
        INSTANCES.map(|text| JobFile::from_bytes("jobs", text.as_bytes(), &["--windows"]).unwrap())
    });
    let options = &OPTIONS[usize::from(choice % 32) % FLAGS.len()];
    let speed: Speed = ["1", "1.3"][usize::from(choice / 128)].parse().unwrap();
    let lines = || unpack(bytes, Sheet::Chosen(None));
    let jobs = instance::read(lines(), "jobs", options).map(|file| assert_schedule_round_trips(&file, speed));

    let mut file = FILES[usize::from(choice / 32 % 4)].clone();
    let blocked =
        lines().and_then(|input| BlockedFile::parse(input, "blocked", &mut file, 2)).map(|blocked| {
            let blocks = blocked.blocks(&file).into_iter().map(|(_, block)| block).collect();
            file.instance(2).unwrap().with_blocked(blocks).unwrap();
        });
    let schedule =
        lines().and_then(|input| ScheduleFile::parse(input, "plan", &file, speed)).and_then(|plan| {
            plan.refine(&mut file)?;
            let _ = plan.verify(&file.instance(2).unwrap(), &file.units, speed);
            Ok(())
        });
    [jobs, blocked, schedule].into_iter().flatten().count()
}

/// Writes a schedule with each job at its first release, reads it, and expects the same.
pub(super) fn assert_schedule_round_trips(file: &JobFile, speed: Speed) {
    let instance = file.instance(file.fewest_machines()).unwrap();
    let fitting = instance.jobs().iter().enumerate().filter(|(_, job)| job.fits());
    let schedule: Schedule = fitting.map(|(index, job)| Placement::new(index, index, job.release)).collect();
    let mut bytes = Vec::new();
    Timetable::new(&schedule, &instance, &file.ids, file.units, speed).write_csv(&mut bytes).unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let read = Lines::new(&bytes[..]).and_then(|input| ScheduleFile::parse(input, "plan", file, speed));
    let read = read.unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!((&read.fault, read.schedule(&file.units)), (&None, schedule), "{text}");
}
