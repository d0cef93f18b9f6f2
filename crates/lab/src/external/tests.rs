use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use model::{Block, Fault, Job, Window};
use solve::{Solved, Status, solve};

const ONE_JOB: &str = r#""schedule": [{"id": 2, "machine": 1, "start": 3}]"#;

fn parse(table: &str) -> Result<External, String> {
    toml::from_str(table).map_err(|error| error.to_string())
}

/// A program that runs `script`, with the instance as `$0` and then `arguments`.
fn shell(script: &str, arguments: &[&str]) -> External {
    let mut external = parse("name = 'peer'\ncommand = ['sh', '-c', '', '{instance}']").unwrap();
    external.0.command[2] = script.into();
    external.0.command.extend(arguments.iter().map(|&argument| argument.into()));
    external
}

fn run_with(external: &External, stop: Stop) -> Result<Solved, SolveError> {
    let instance = Instance::new(vec![Job::new(0, 4, 2), Job::new(3, 9, 5)], 2).unwrap();
    solve(external, &instance, &model::with!(Options::default(); seed: 7), stop)
}

fn run(script: &str) -> Result<Solved, SolveError> {
    run_with(&shell(script, &[]), Stop::default())
}

fn answer(json: &str) -> Result<Solved, SolveError> {
    run_with(&shell(r#"printf %s "$1""#, &[json]), Stop::default())
}

fn failure(result: Result<Solved, SolveError>) -> String {
    match result {
        Err(SolveError::Failed(message)) => message,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_program_gets_the_instance_and_its_arguments_as_they_are() {
    let arguments = ["--m={machines}", "{time_limit}", "{seed}/{eps}", "$HOME; {a b} *"];
    let external = shell(r#"echo $(cat "$0") "$@" >&2; exit 3"#, &arguments);
    assert_eq!(
        failure(run_with(&external, Stop::default())),
        "peer ended with status 3; its last words: \
         id,release,deadline,processing 1,0,4,2 2,3,9,5 --m=2 60 7/0.2 $HOME; {a b} *"
    );
    assert!(external.traits().eps && !shell("", &[]).traits().eps);
}

/// Two windows, allowed machines, a block, decimal weights and a required job.
fn general() -> Instance {
    let windows = [vec![Window::new(0, 4, 2).on([0, 2]), Window::new(6, 9, 3)], vec![Window::new(3, 9, 5)]];
    let weighted = Instance::from_windows(windows, 3).unwrap().with_decimal_weights(vec![25, 10], 1).unwrap();
    weighted.with_required(vec![false, true]).unwrap().with_blocked(vec![Block::new(None, 1, 2)]).unwrap()
}

#[test]
fn a_program_gets_the_general_problem_only_if_it_asks_for_all_of_it() {
    let all = [Feature::Weights, Feature::Windows, Feature::Machines];
    let run = |handles: &[Feature], arguments: &[&str]| {
        let mut external = shell(r#"echo $(cat "$0" "$1") >&2; exit 3"#, arguments);
        external.0.handles = handles.into();
        solve(&external, &general(), &Options::default(), Stop::default())
    };
    let files = "id,release,deadline,processing,weight,machines 1,0,4,2,25,0 2 1,6,9,3,25, 2,3,9,5,46, \
                 machine,start,end ,1,2";
    assert!(failure(run(&all, &["{blocked}"])).ends_with(files));
    assert!(matches!(run(&all, &[]), Err(SolveError::Usage(_))));
    for left_out in all {
        let rest: Vec<_> = all.into_iter().filter(|&feature| feature != left_out).collect();
        assert!(matches!(run(&rest, &["{blocked}"]), Err(SolveError::Skipped(_))), "{left_out:?}");
    }
}

#[test]
fn a_bound_on_the_programs_weights_becomes_a_claim_on_the_true_ones() {
    let claiming = |bound| {
        let mut external = shell(&format!(r#"echo '{{{ONE_JOB}, "bound": {bound}}}'"#), &["{blocked}"]);
        external.0.handles = vec![Feature::Weights, Feature::Windows, Feature::Machines];
        solve(&external, &general(), &Options::default(), Stop::default()).unwrap()
    };
    let solved = claiming(70);
    assert_eq!(
        (solved.weight(), solved.outcome().claimed_bound, solved.weight_bound()),
        (10, Some(34), None)
    );
    assert_eq!(claiming(72).outcome().claimed_bound, None);
}

#[test]
fn a_bound_stays_a_claim() {
    let solved = answer(&format!(r#"{{{ONE_JOB}, "bound": 1.2, "seconds": 0.25, "other": []}}"#)).unwrap();
    assert_eq!((solved.throughput(), solved.outcome().claimed_bound, solved.seconds()), (1, Some(1), 0.25));
    assert_eq!((solved.upper_bound(), solved.optimal(), solved.status()), (None, false, Status::Ok));
    let beaten = answer(&format!(r#"{{{ONE_JOB}, "bound": 0}}"#)).unwrap();
    assert!(beaten.outcome().note.as_ref().unwrap().contains("beats its claimed bound"));
}

#[test]
fn the_answer_may_skip_time_out_or_come_in_a_file() {
    let skipped = answer(r#"{"status": "skipped", "message": "too big"}"#);
    assert_eq!(skipped.unwrap_err(), SolveError::Skipped("too big".into()));
    assert_eq!(answer(r#"{"status": "timeout", "bound": null}"#).unwrap().status(), Status::Timeout);
    let chatty = shell(&format!(r#"echo banner; echo '{{{ONE_JOB}}}' > "$1""#), &["{answer}"]);
    assert_eq!(run_with(&chatty, Stop::default()).unwrap().throughput(), 1);
    let loosely_typed = r#"{"schedule": []} {"schedule": [{"id": "1", "machine": 0, "start": 2.0}]}"#;
    assert_eq!(answer(loosely_typed).unwrap().throughput(), 1);
}

#[test]
fn a_wrong_schedule_is_rejected() {
    let late = answer(r#"{"schedule": [{"id": 1, "machine": 0, "start": 3}]}"#);
    assert_eq!(late.unwrap_err(), SolveError::Rejected(Fault::Late(0)));
}

#[test]
fn garbage_is_named() {
    for (json, wanted) in [
        ("", "ended without an answer"),
        ("Solving\u{1b}[2J...", "no readable answer"),
        (r#"{"schedule": []} done"#, "no readable answer"),
        (r#"{"schedule": [{"id": 1"#, "no readable answer"),
        (r#"{"schedule": [], "status": "great"}"#, "unknown variant `great`"),
        (r#"{"jobs": []}"#, "without a \"schedule\""),
        (r#"{"schedule": [], "seconds": -1}"#, "outside 0 to"),
        (r#"{"status": "error", "message": "no licence"}"#, "reported an error: no licence"),
        (r#"{"schedule": [{"id": 0, "machine": 0, "start": 0}]}"#, "id 0, which is not in the instance"),
        (r#"{"schedule": [{"id": 1, "machine": -1, "start": 0}]}"#, "machine -1"),
        (r#"{"schedule": [{"id": 1, "machine": 0, "start": 0.5}]}"#, "start 0.5"),
    ] {
        let message = failure(answer(json));
        assert!(message.contains(wanted) && !message.contains(char::is_control), "{json}: {message}");
    }
}

#[test]
fn a_crash_or_a_flood_is_a_failure_even_after_an_answer() {
    assert!(failure(run(&format!("echo '{{{ONE_JOB}}}'; kill -KILL $$"))).contains("signal 9"));
    assert!(failure(run("yes")).contains("wrote more than 16 MiB"));
    assert!(failure(run("yes >&2")).contains("wrote more than 16 MiB"));
}

#[test]
fn a_missing_program_is_refused_before_a_run_and_fails_in_one() {
    let missing = parse("name = 'peer'\ncommand = ['./no such', '{instance}']").unwrap();
    assert!(missing.check().unwrap_err().to_string().contains("cannot find"));
    assert!(failure(run_with(&missing, Stop::default())).contains("could not run"));
    assert_eq!(shell("", &[]).check(), Ok(()));
}

#[test]
fn the_program_runs_beside_its_experiment_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("answer"), format!("{{{ONE_JOB}}}")).unwrap();
    let external = shell("cat answer", &[]).relative_to(folder.path());
    let stored = parse(&toml::to_string(&external).unwrap()).unwrap().relative_to(Path::new("elsewhere"));
    assert_eq!(stored, external);
    assert_eq!(run_with(&stored, Stop::default()).unwrap().throughput(), 1);
}

#[test]
fn a_bad_table_is_refused_with_its_cause() {
    for (table, wanted) in [
        ("name = 'a'\ncommand = 'python3 a.py {instance}'", "a list of quoted words"),
        ("name = 'a'\ncommand = []", "{instance} among its arguments"),
        ("name = 'a'\ncommand = ['a', '{instance}', '--m={m}']", "--m={m} is no placeholder"),
        ("name = 'exact'\ncommand = ['a', '{instance}']", "a built-in algorithm has this name"),
        ("name = 'a,b'\ncommand = ['a', '{instance}']", "no comma"),
        ("name = 'a'\ncommand = ['a', '{instance}']\ngrace = nan", "grace must be"),
        ("name = 'a'\ncommand = ['a', '{instance}']\ntime_limit = 0", "time_limit must be"),
        ("name = 'a'\ncommand = ['a', '{instance}']\nmemory = 3", "unknown field `memory`"),
    ] {
        let error = parse(table).unwrap_err();
        assert!(error.contains(wanted), "{table}: {error}");
    }
}

#[test]
fn a_program_that_overruns_is_stopped_and_its_last_whole_answer_counts() {
    let script = format!(r#"trap '' TERM; echo '{{{ONE_JOB}, "seconds": 0.25}} {{"sche'; sleep 600"#);
    let solved = run_with(&shell(&script, &[]), Stop::new(None, Some(Duration::from_millis(700)))).unwrap();
    assert_eq!((solved.status(), solved.throughput()), (Status::Timeout, 1));
    assert_eq!((solved.seconds(), solved.outcome().claimed_seconds), (0.25, Some(0.25)));
}

#[test]
fn each_valid_improvement_is_shown_at_its_reported_time_or_else_when_it_was_written() {
    let both = r#""schedule": [{"id": 2, "machine": 1, "start": 3}, {"id": 1, "machine": 0, "start": 0}]"#;
    let invalid = r#"{"schedule": [{"id": 1, "machine": 0, "start": 3}]}"#;
    let shown = |first: &str, second: &str| {
        let (sender, steps) = std::sync::mpsc::channel();
        let stop = Stop::default()
            .with_observer(move |step| sender.send((step.score.weight, step.seconds)).unwrap());
        let script = format!("echo '{invalid} {{{ONE_JOB}{first}}}'; sleep 0.3; echo '{{{both}{second}}}'");
        run_with(&shell(&script, &[]), stop).unwrap();
        steps.into_iter().collect::<Vec<_>>()
    };
    assert_eq!(shown(r#", "seconds": 1"#, r#", "seconds": 2"#), [(1, 1.0), (2, 2.0)]);
    assert!(matches!(shown("", "")[..], [(1, first), (2, second)] if first < second && second >= 0.3));
}

#[test]
fn a_declared_setting_reaches_the_program_with_its_default_or_its_value() {
    let table = "name = 'peer'\ncommand = ['sh', '-c', 'echo $1 $2 >&2; exit 3', '{instance}', '--tries={tries}', '{mode}']\n\
                 settings = { tries = 10, mode = 'a b' }";
    let (external, instance) = (parse(table).unwrap(), Instance::new(vec![], 1).unwrap());
    let options = model::with!(Options::default(); settings: [("tries".into(), 1e3.into())].into());
    assert!(failure(solve(&external, &instance, &options, Stop::default())).ends_with("--tries=1000 a b"));
    assert!(parse(&table.replace("'{mode}'", "'fast'")).unwrap_err().contains("never reaches"));
    assert!(parse(&table.replace("mode", "seed")).unwrap_err().contains("cannot name a setting"));
}

#[cfg(target_os = "linux")]
#[test]
fn processor_time_and_peak_memory_are_the_programs_own() {
    let used = |work: &str| {
        let used = run(&format!(r#"{work}; echo '{{"schedule": []}}'"#)).unwrap().outcome().process.unwrap();
        (used.cpu_seconds.unwrap(), used.peak_memory.unwrap() / 1_000_000)
    };
    let idle = used("sleep 0.3");
    let busy = used("head -c 60000000 /dev/zero | tail -c 60000000 | (sleep 0.3; cksum) > /dev/null");
    assert!(
        idle.0 < busy.0 && idle.0 < 0.1 && idle.1 < 10 && (60..90).contains(&busy.1),
        "{idle:?} {busy:?}"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn memory_counts_over_all_of_the_programs_processes() {
    let mut hog = shell("head -c 200000000 /dev/zero | tail -c 200000000 | sleep 600", &[]);
    hog.0.memory_mib = Some(40);
    assert_eq!(run_with(&hog, Stop::default()).unwrap().status(), Status::Memory);
}

#[cfg(target_os = "linux")]
#[test]
fn pages_that_forks_share_count_once() {
    // Reading the text takes the shell up to three copies of it. Nine processes then hold 90 MB or more.
    let script = r#"text=$(head -c 10000000 /dev/zero | tr '\0' x)
        for fork in 1 2 3 4 5 6 7 8; do (sleep 0.5; :) & done; wait; echo '{"schedule": []}'"#;
    let mut forking = shell(script, &[]);
    forking.0.memory_mib = Some(70);
    assert_eq!(run_with(&forking, Stop::default()).unwrap().status(), Status::Ok);
}

#[cfg(target_os = "linux")]
#[test]
fn no_descendant_outlives_the_run_however_it_ends() {
    let spawn = r#"cd "$1"; sleep 600 & echo $! > child
        (setsid sh -c 'sleep 600 & echo $! > daemon; wait' &)
        until [ -s daemon ]; do sleep 0.01; done"#;
    for ending in ["echo '{\"schedule\": []}'", "exit 1", "yes", "touch interrupt; sleep 600"] {
        let folder = tempfile::tempdir().unwrap();
        let external = shell(&format!("{spawn}\n{ending}"), &[folder.path().to_str().unwrap()]);
        let flag = Arc::new(AtomicBool::new(false));
        std::thread::scope(|scope| {
            let running =
                scope.spawn(|| run_with(&external, Stop::default().with_interrupt(Arc::clone(&flag))));
            while !running.is_finished() {
                flag.store(folder.path().join("interrupt").exists(), Ordering::Relaxed);
                std::thread::sleep(Duration::from_millis(5));
            }
        });
        for name in ["child", "daemon"] {
            let id = std::fs::read_to_string(folder.path().join(name)).unwrap();
            assert!(!Path::new("/proc").join(id.trim()).exists(), "{ending}: the {name} lives");
        }
    }
}
