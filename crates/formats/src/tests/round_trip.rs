//! Any instance in any form reads back the same, and so does any schedule of it.

use super::try_read;
use super::writer::sample;
use crate::exercise::assert_schedule_round_trips;

#[test]
fn any_instance_in_any_form_reads_back_the_same() {
    for seed in 0..1_500 {
        let sample = sample(seed);
        let context = format!("seed {seed}, {:?}:\n{}", sample.flags, String::from_utf8_lossy(&sample.bytes));
        let flags: Vec<&str> = sample.flags.iter().map(String::as_str).collect();
        let file = try_read(&sample.bytes, &flags).unwrap_or_else(|error| panic!("{context}\n{error}"));
        let thousandths = |job| file.units.values(job).map(|value| value.at_scale(3).unwrap());
        assert_eq!(file.rows.iter().map(thousandths).collect::<Vec<_>>(), sample.jobs, "{context}");
        assert_eq!(
            (0..file.rows.len()).map(|job| file.ids.get(job)).collect::<Vec<_>>(),
            sample.ids,
            "{context}"
        );
        assert_schedule_round_trips(
            &file,
            ["1", "1.1", "3", "999.999999"][seed as usize % 4].parse().unwrap(),
        );
    }
}
