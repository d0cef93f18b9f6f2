//! Settings, repeats, traces, groups and published values, through resuming, shards, `merge` and `check`.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use throughput_lab::{
    Instance, Options, Outcome, Placement, Schedule, Setting, SolveError, Solver, Status, Stop, Sweep,
    SweepResults,
};

use crate::lab::{Cells, Lab};

/// One machine has room for two of these jobs, and two machines for all four.
const JOBS: &str = "release,deadline,processing\n0,4,2\n0,4,2\n0,4,2\n0,4,2\n";
const STUDY: &str = "sweep --instances train test --m name --algo jackson,ptas-table,exact --lambda 2 \
                     --setting ptas-table.exact_leaves=true,false --repeats 3 --known known.csv --no-report";

fn with_files() -> Lab {
    let lab = Lab::new();
    for name in ["train/a-m1.csv", "train/b-m2.csv", "test/c_M2.csv"] {
        lab.write(name, JOBS);
    }
    lab.write(
        "known.csv",
        "instance,m,value,bound,source\na-m1,1,2,2,=Ann\nb-m2,2,3,,Bo\nb-m2,1,9,,Cy\nc_M2,2,4,5,\n",
    );
    lab
}

fn column(rows: &[Cells], algorithm: &str, name: &str) -> Vec<String> {
    rows.iter().filter(|row| row["algorithm"] == algorithm).map(|row| row[name].clone()).collect()
}

/// `traces.csv` without its times.
fn traces(lab: &Lab, dir: &str) -> Vec<Cells> {
    let mut lines: Vec<Cells> = csv::Reader::from_path(lab.path(dir).join("traces.csv"))
        .unwrap()
        .deserialize()
        .map(Result::unwrap)
        .collect();
    lines.iter_mut().for_each(|line| drop(line.remove("seconds").unwrap()));
    lines
}

#[test]
fn only_a_random_algorithm_is_repeated_and_each_setting_gets_the_same_seeds() {
    let lab = with_files();
    assert!(!lab.run(0, &format!("{STUDY} --threads 2 --out a")).err.contains("warning"));
    let rows = lab.rows("a");
    assert_eq!(column(&rows, "exact", "repeat"), ["1"; 3]);
    let table = |name| column(&rows[..8], "ptas-table", name);
    assert_eq!(table("repeat"), ["1", "2", "3", "1", "2", "3"]);
    assert_eq!(table("settings")[2..4], ["exact_leaves=false", "exact_leaves=true"]);
    assert_eq!(table("eps")[2..4], ["0.2", ""]);
    let seeds = table("seed");
    assert!(seeds[0] == "0" && seeds[..3] == seeds[3..] && BTreeSet::from_iter(&seeds).len() == 3);
}

#[test]
fn rows_have_their_group_their_named_m_and_their_published_value_also_from_the_stored_plan() {
    let lab = with_files();
    lab.run(0, &format!("{STUDY} --out a"));
    let exact = |name| column(&lab.rows("a"), "exact", name);
    assert_eq!([exact("group"), exact("m")], [["train", "train", "test"], ["1", "2", "2"]]);
    assert_eq!([exact("best_known"), exact("known_source")], [["2", "3", "4"], ["'=Ann", "Bo", ""]]);
    std::fs::remove_file(lab.path("known.csv")).unwrap();
    lab.run(0, "sweep --config a/experiment.toml --no-report --out b");
    assert_eq!(lab.steady_rows("a"), lab.steady_rows("b"));
    assert!(lab.run(0, "check a").out.contains("24 runs, 0 faults"));
}

#[test]
fn published_values_join_a_finished_sweep_and_a_disproved_one_is_reported_even_when_quiet() {
    let lab = with_files();
    let line = "sweep --instances train --m name --algo exact --no-report --out a";
    lab.run(0, line);
    let before = lab.rows("a");
    lab.write("wrong.csv", "instance,m,value,bound\na-m1,1,3,\nb-m2,2,2,3\n");
    let said = lab.run(0, &format!("{line} --known wrong.csv --quiet")).err;
    assert!(said.contains("schedule of 4 is ABOVE THE LISTED BOUND of 3"), "{said}");
    assert!(said.contains("listed value 3 is above the proven bound of 2"), "{said}");
    for name in ["seconds", "ratio"] {
        assert_eq!(column(&lab.rows("a"), "exact", name), column(&before, "exact", name));
    }
}

#[test]
fn a_published_value_that_could_be_of_two_instances_is_refused() {
    let lab = with_files();
    lab.write("test/a-m1.csv", JOBS);
    let line = "sweep --instances train test --known k.csv --dry-run";
    lab.write("k.csv", "instance,value\na-m1,2\n");
    lab.refuses(&format!("{line} --m name"), "could be");
    lab.write("k.csv", "instance,value\ntrain/a-m1,2\n");
    lab.refuses(&format!("{line} --m 1,2"), "gives no m");
    assert!(lab.run(0, &format!("{line} --m name")).err.contains("no line for 3 of 4 instances"));
}

#[test]
fn a_name_that_gives_another_m_draws_a_warning_and_one_that_gives_none_is_refused() {
    let lab = with_files();
    let said = lab.run(0, "sweep --instances train test --dry-run").err;
    assert!(
        said.contains("b-m2.csv says m = 2, but it is run with m = 1; the same goes for 1 other"),
        "{said}"
    );
    for name in ["room2.csv", "m1-m2.csv"] {
        lab.write(name, JOBS);
        assert_eq!(lab.run(0, &format!("sweep --instances {name} --m 3 --dry-run")).err, "");
        lab.refuses(&format!("sweep --instances {name} --m name"), "does not give one number of machines");
    }
}

#[test]
fn shards_and_a_killed_sweep_end_with_the_rows_and_traces_of_one_sweep() {
    let lab = with_files();
    lab.run(0, &format!("{STUDY} --out whole"));
    for index in 1..=2 {
        lab.run(0, &format!("{STUDY} --shard {index}/2 --out s{index}"));
    }
    lab.run(0, "merge s2 s1 --no-report --out merged");
    // The kill came between a run's trace and its row, and tore the last line of the traces.
    lab.copy("whole", "killed");
    lab.edit_rows("killed", |rows| rows.truncate(5));
    lab.edit_provenance("killed", |provenance| provenance["complete"] = false.into());
    lab.write("killed/traces.csv", &(lab.read("killed/traces.csv") + "a-m1.csv,h"));
    assert!(lab.run(0, &format!("{STUDY} --out killed")).err.contains("5 reused from killed, 19 to run"));
    assert!(traces(&lab, "whole").len() >= 24);
    for dir in ["merged", "killed"] {
        assert_eq!(
            (lab.steady_rows(dir), traces(&lab, dir)),
            (lab.steady_rows("whole"), traces(&lab, "whole"))
        );
    }
    let wider = STUDY.replace("--repeats 3", "--repeats 4");
    assert!(lab.run(0, &format!("{wider} --out whole")).err.contains("24 reused from whole, 6 to run"));
}

#[test]
fn the_trace_of_exact_rises_to_its_row_under_falling_bounds() {
    let lab = Lab::new();
    let sweep = Sweep::new().families(["weighted"]).n([60]).c([4]).m([2]).seeds(3).algorithms(["exact"]);
    let results = sweep.report(false).run(lab.path("a")).unwrap();
    assert_eq!(SweepResults::open(lab.path("a")).unwrap().rows(), results.rows());
    assert!(results.rows().iter().any(|row| row.trace.len() > 1));
    for row in results.rows() {
        let last = row.trace.last().unwrap();
        assert_eq!((Some(last.value), last.bound), (row.weight, row.weight_bound));
        assert!(
            row.trace.is_sorted_by(|a, b| a.seconds <= b.seconds && a.value <= b.value && a.bound >= b.bound)
        );
    }
}

#[test]
fn a_setting_that_cannot_be_used_is_refused_with_what_could() {
    let lab = with_files();
    for (line, cause) in [
        ("sweep --algo ptas-table --setting ptas-table.leaves=1", "exact_leaves (default false)"),
        ("sweep --algo ptas-table --setting ptas-table.exact_leaves=2", "true or false, not 2"),
        ("sweep --algo exact --setting ptas-table.exact_leaves=true", "not among the algorithms"),
        ("sweep --algo ptas-table --exact-leaves --setting ptas-table.exact_leaves=false", "only one"),
        ("sweep --setting a.b=1 --setting a.b=2", "twice"),
        ("sweep --algo ptas-table --setting ptas-table.help", "settings of ptas-table:\n    exact_leaves"),
        ("sweep --instances train test --tune-on trian", "the groups are test, train"),
        ("sweep --repeats 0", "from 1"),
        ("hunt --algo ptas-table --setting ptas-table.exact_leaves=true,false", "takes one"),
    ] {
        lab.refuses(line, cause);
    }
}

#[cfg(unix)]
#[test]
fn a_program_gets_its_settings_and_each_repeats_seed_and_is_measured() {
    let lab = with_files();
    lab.write("say.sh", r#"echo "{\"schedule\": [], \"message\": \"$2 $3 $4\"}""#);
    let program = |name, more| {
        format!(
            "[[external]]\nname = '{name}'\nsettings = {{ tries = 1, mode = 'x' }}\n{more}\n\
             command = ['sh', 'say.sh', '{{instance}}', '{{tries}}', '{{mode}}', '{{seed}}']\n"
        )
    };
    let head = "instances = 'train/a-m1.csv'\nalgo = 'p,q'\nrepeats = 2\n[settings.p]\ntries = '9..10'\n";
    lab.write("plan.toml", &[head.into(), program("p", ""), program("q", "deterministic = true")].concat());
    lab.run(0, "sweep --config plan.toml --setting p.mode=007 --no-report --out a");
    let rows = lab.rows("a");
    let seed = &rows[1]["seed"];
    assert_eq!(
        column(&rows, "p", "message"),
        ["9 007 0", &format!("9 007 {seed}"), "10 007 0", &format!("10 007 {seed}")]
    );
    assert_eq!(column(&rows, "q", "message"), ["1 x 0"]);
    assert!(rows.iter().all(|row| row["cpu_seconds"].parse::<f64>().unwrap() < 1.0));
    assert!(lab.run(0, "check a --allow-commands").out.contains("5 runs, 0 faults"));
}

/// Offers one job at once, waits for as long as its setting says, and answers with two. It counts its runs.
#[derive(Default)]
struct Dawdler(AtomicUsize);

impl Solver for Dawdler {
    fn name(&self) -> &str {
        "dawdler"
    }

    fn settings(&self) -> Vec<Setting> {
        vec![Setting::new("wait", 0.0, "Seconds.")]
    }

    fn solve(&self, _: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        self.0.fetch_add(1, Ordering::Relaxed);
        stop.offer(&Schedule::new(vec![Placement::new(0, 0, 0)]))?;
        std::thread::sleep(Duration::from_secs_f64(options.setting("wait").unwrap()));
        Ok(Outcome::new(Schedule::new(vec![Placement::new(0, 0, 0), Placement::new(1, 0, 2)])))
    }
}

fn own<'a>(lab: &Lab, solver: &'a Dawdler) -> Sweep<'a> {
    Sweep::new()
        .instances([lab.path("train")])
        .m_from_names()
        .algorithms(["exact"])
        .solver(solver)
        .report(false)
}

#[test]
fn a_solver_that_passes_the_limit_keeps_what_it_offered_in_time() {
    let (lab, solver) = (with_files(), Dawdler::default());
    let sweep =
        own(&lab, &solver).setting("dawdler", "wait", [0.0, 0.6]).time_limit(Duration::from_millis(500));
    let results = sweep.run(lab.path("a")).unwrap();
    let [prompt, late] = &results.rows()[1..3] else { unreachable!() };
    assert_eq!((prompt.status, prompt.throughput, prompt.trace.len()), (Status::Ok, Some(2), 2));
    assert_eq!((late.status, late.throughput, late.trace.len()), (Status::Timeout, Some(1), 1));
    let integral = 0.5 + late.trace[0].seconds;
    assert!((late.primal_integral.unwrap() - integral).abs() < 1e-9, "{late:?}");
}

/// Says that it used nine tenths of its limit, or a second.
struct Punctual;

impl Solver for Punctual {
    fn name(&self) -> &str {
        "punctual"
    }

    fn solve(&self, _: &Instance, _: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        let mut outcome = Outcome::new(Schedule::new(Vec::new()));
        let limit = stop.time_left().map(|left| (left.as_secs_f64() / 100.0).ceil() * 100.0);
        outcome.claimed_seconds = Some(limit.map_or(1.0, |limit| limit * 9.0 / 10.0));
        Ok(outcome)
    }
}

#[test]
fn a_solver_that_stops_on_time_is_run_again_under_a_longer_limit() {
    let lab = with_files();
    let sweep = Sweep::new().instances([lab.path("train/a-m1.csv")]).algorithms(["jackson"]).report(false);
    let sweep = sweep.solver(&Punctual).version("punctual", "1");
    let seconds = |sweep: Sweep| sweep.run(lab.path("a")).unwrap().rows()[1].seconds;
    let within = |limit| sweep.clone().time_limit(Duration::from_secs(limit));
    assert_eq!([sweep.clone(), within(100), within(200)].map(seconds), [1.0, 90.0, 180.0].map(Some));
}

#[test]
fn the_shards_of_ones_own_solver_merge_and_its_rows_are_reused_under_one_version() {
    let (lab, solver) = (with_files(), Dawdler::default());
    let sweep = own(&lab, &solver).setting("dawdler", "wait", [0.0, 0.001]).repeats(2);
    let runs = |version, index| {
        sweep
            .clone()
            .version("dawdler", version)
            .shard(index, 2)
            .run(lab.path(&format!("s{index}")))
            .unwrap();
        solver.0.swap(0, Ordering::Relaxed)
    };
    assert_eq!([runs("1", 1), runs("1", 1), runs("2", 1), runs("1", 2)], [4, 0, 4, 4]);
    lab.refuses("merge s1 s2 --no-report --out a", "dawdler is not the same");
    runs("2", 2);
    lab.run(0, "merge s1 s2 --no-report --out a");
    assert_eq!((lab.rows("a").len(), column(&traces(&lab, "a"), "dawdler", "value").len()), (10, 16));
    lab.refuses("check a", "--against");
    lab.run(0, "check a --against a");
}
