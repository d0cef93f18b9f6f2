//! Weights, several windows, allowed machines and required jobs.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::companions::{blocked, schedule};
use super::{assert_mentions, assert_refused, read};
use crate::{ReadOptions, write_blocked, write_instance};
use model::{Block, Fault, Instance, Speed, Window};

fn weights(text: &str, flags: &[&str]) -> Vec<String> {
    let instance = read(text, &[flags, &["--weighted"]].concat()).instance(1).unwrap();
    (0..instance.jobs().len()).map(|job| instance.weight_text(instance.weight(job))).collect()
}

#[test]
fn weights_are_exact_and_read_only_when_asked_for() {
    let text = "r,d,p,Profit\n0,9,1,0.1\n0,9,1,$250\n0,9,1,0\n";
    assert_eq!(weights(text, &[]), ["0.1", "250", "0"]);
    assert!(!read(text, &[]).instance(1).unwrap().is_weighted());
    assert_eq!(weights("r;d;p;w\n0;9,5;1;1.250\n", &[]), ["1250"]);
    assert_eq!(weights("4 0 10 7\n", &["--columns=p,r,d,w"]), ["7"]);
    assert_eq!(weights("r,d,p,w,fee\n0,9,1,2,3\n", &["--columns=weight=fee"]), ["3"]);
    assert_eq!(weights(r#"[{"r": 0, "d": 9, "p": 1, "value": 2.5}]"#, &[]), ["2.5"]);
    assert_eq!(weights("r,d,p,w\n0,9,1,0.30000000000000004\n", &["--round=2"]), ["0.3"]);
}

#[test]
fn a_bad_weight_is_refused_with_its_line() {
    assert_refused(
        &["--weighted", "--windows"],
        &[
            ("r,d,p,w\n0,9,1,1\n0,9,1,-2", "line 3: weight \"-2\" is negative"),
            ("r,d,p,w\n0,9,1,", "line 2: the weight is empty"),
            (
                "r,d,p,w\n0,9,1,High",
                "line 2: weight \"High\" is not a number\n  give weights as numbers; replace words",
            ),
            ("r,d,p\n0,9,1", "no column gives the weight"),
            ("r,d,p,w,value\n0,9,1,1,2", "the weight is ambiguous"),
            ("r,d,p,w\n0,9,1,1e15\n0,9,1,1", "line 3: the total weight passes the limit of 10^15"),
            ("r,d,p,w\n0,9,1,1e-30", "line 2: a weight has 30 decimals, and the limit is 18"),
            (
                "id,r,d,p,w\na,0,9,1,2\nb,0,9,1,3\na,0,9,1,2.5",
                "line 4: the rows of one job disagree on its weight: line 2",
            ),
        ],
    );
    let heavy = "r,d,p,w,must\n0,9,1,6e14,x\n";
    assert!(read(heavy, &["--weighted"]).instance(1).is_ok());
    assert_refused(&["--weighted", "--required=must"], &[(heavy, "line 2: the total weight passes")]);
}

#[test]
fn rows_of_one_id_are_the_windows_of_one_job_wherever_they_stand() {
    let file = read("id,r,d,p\n1,0,5,9\nb,0,5,6\n1,10,15,4\n", &["--windows"]);
    let instance = file.instance(1).unwrap();
    assert!(instance.windows(0).eq([Window::new(0, 5, 9), Window::new(10, 15, 4)]));
    assert_eq!((instance.jobs().len(), file.id(1)), (2, "b".into()));
    assert_eq!(
        file.warnings,
        ["jobs: 1 job cannot fit its window; it is late, and still counts in n (line 3)"]
    );
}

#[test]
fn a_window_may_allow_only_machines_that_exist() {
    let flags = ["--columns=machines=on"];
    let file = read("r,d,p,on\n0,9,1,\n0,9,1,2 0\n0,9,1,\"[1, 0]\"\n0,9,1,1.0\n", &flags);
    let instance = file.instance(file.fewest_machines()).unwrap();
    let lists: Vec<_> =
        instance.all_windows().map(|(_, window)| window.machines().map(<[_]>::to_vec)).collect();
    assert_eq!(lists, [None, Some(vec![0, 2]), Some(vec![0, 1]), Some(vec![1])]);
    assert_mentions(file.instance(2).unwrap_err(), "jobs, line 3: there is no machine 2 among 2 machines");
    assert_refused(&flags, &[("r,d,p,on\n0,9,1,lathe", "line 2: there is no machine \"lathe\"")]);
}

#[test]
fn required_jobs_are_marked_in_the_usual_words() {
    let flags = ["--required=Must run", "--windows"];
    let rows = ["Yes", "TRUE", "x", "1", "no", "", "0", "false"].map(|mark| format!("0,9,1,{mark}\n"));
    let instance = read(&format!("r,d,p,must_run\n{}", rows.concat()), &flags).instance(1).unwrap();
    assert!((0..8).all(|job| instance.is_required(job) == (job < 4)));
    assert_refused(
        &flags,
        &[
            ("r,d,p,must run\n0,9,1,maybe", "line 2: required \"maybe\" is neither yes nor no"),
            (
                "id,r,d,p,must run\na,0,9,1,x\na,0,9,1,",
                "line 3: the rows of one job disagree on whether it is required",
            ),
            ("r,d,p\n0,9,1", "no column is named \"Must run\""),
        ],
    );
}

#[test]
fn any_instance_is_written_so_that_it_reads_back() {
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (count, most_windows, has_machines) =
            (rng.random_range(1..6), rng.random_range(1..4), rng.random());
        let mut window = |_| {
            let window =
                Window::new(rng.random_range(-9..=0), rng.random_range(9..20), rng.random_range(0..9));
            window.on((0..2).filter(|_| has_machines && rng.random()))
        };
        let jobs: Vec<Vec<_>> =
            (0..count).map(|job| (0..=job % most_windows).map(&mut window).collect()).collect();
        let mut instance = Instance::from_windows(jobs, 3).unwrap();
        if rng.random() {
            let weights = (0..count).map(|_| rng.random_range(0..500) * 10 + 1).collect();
            instance = instance.with_decimal_weights(weights, 3).unwrap();
        }
        let instance = instance.with_required((0..count).map(|_| rng.random_bool(0.2)).collect()).unwrap();
        let instance =
            instance.with_blocked(vec![Block::new(None, 1, 2), Block::new(Some(1), 0, 4)]).unwrap();

        let (mut jobs, mut blocks) = (Vec::new(), Vec::new());
        write_instance(&mut jobs, &instance).and(write_blocked(&mut blocks, &instance)).unwrap();
        let flags = ReadOptions::for_written(&instance).arguments();
        let mut file =
            read(str::from_utf8(&jobs).unwrap(), &flags.iter().map(String::as_str).collect::<Vec<_>>());
        let blocks = blocked(&mut file, str::from_utf8(&blocks).unwrap()).unwrap();
        assert_eq!(file.instance(3).unwrap().with_blocked(blocks).unwrap(), instance, "seed {seed}");
    }
}

#[test]
fn a_schedule_is_judged_with_the_size_that_its_end_states() {
    let file = read("id,r,d,p\na,0,9,6\na,0,5,2\na,20,30,7\nb,0,9,3\n", &["--windows"]);
    let verdict = |rows: &str| {
        let plan = schedule(&file, &format!("id,start,end\n{rows}"), "1").unwrap();
        plan.fault.is_none().then(|| plan.verify(&file.instance(1).unwrap(), &file.units, Speed::NORMAL))
    };
    assert_eq!(["a,0,2\nb,2,5", "a,0,6\nb,6,9", "a,21,28\nb,2,5"].map(verdict), [Some(Ok(2)); 3]);
    assert_eq!(verdict("a,0,6\nb,2,5"), Some(Err(Fault::Overlap(0, 1))));
    assert_eq!(verdict("a,21,23"), Some(Err(Fault::Late(0))));
    assert_eq!(verdict("a,0,3"), None);
}
