//! One wrong certificate, or one unclean file, for each check.

use std::io::{BufReader, Read, repeat};
use std::process::Command;

use throughput_lab_checker::{Bound, Instance, OUT_OF_MEMORY, Result, check, csv, open};

/// The long job shuts out both short ones, so the optimum on one machine is 2.
const JOBS: &str = "release,deadline,processing\n0,10,10\n1,4,2\n5,9,3\n";
const HEAD: &str = "throughput-lab-certificate 1 jobs 3 machines 1 class 0 . breaks .";
const PRICED: &str = "part 0 1 2 . scale 1 prices 1 1 1 steps .";

fn instance(jobs: &str, machines: usize, blocks: &str) -> Instance {
    let mut instance = csv::read_jobs(jobs, machines).unwrap();
    csv::read_blocks(&format!("machine,start,end\n{blocks}"), &mut instance).unwrap();
    instance
}

fn bound(instance: &Instance, text: &str) -> Result<u64> {
    check(instance, text.as_bytes(), 1 << 20).map(|bound| bound.weight)
}

fn of_parts(parts: &str) -> Result<u64> {
    bound(&instance(JOBS, 1, ""), &format!("{HEAD} {parts} end"))
}

#[track_caller]
fn refused<T: std::fmt::Debug>(verdict: Result<T>, cause: &str) {
    assert!(verdict.as_ref().is_err_and(|said| said.contains(cause)), "expected {cause:?} in {verdict:?}");
}

/// A file of this test run.
fn file(name: &str, text: &str) -> String {
    let path = format!("{}/checker-{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}

#[test]
fn true_proofs_give_their_bounds() {
    for (parts, proved) in [
        ("", 3),
        ("part 0 1 . scale 1 prices 0 0 steps 3 1 .", 2),
        ("part 0 1 2 . scale 1 prices 0 0 0 steps 3 1 4 1 .", 2),
        ("part 0 1 2 . backwards scale 2 prices 0 0 0 steps 3 2 5 3 .", 2),
        (&format!("{PRICED} search 2 layer ."), 2),
        (&format!("{PRICED} search 2 layer 0 > 0 1 . layer 2 . layer ."), 2),
        (&format!("{PRICED} search 1 layer 1 . abandoned"), 3),
    ] {
        assert_eq!(of_parts(parts), Ok(proved), "{parts}");
    }
}

#[test]
fn required_jobs_come_before_any_weight_and_a_job_without_size_is_on_time() {
    let jobs = "release,deadline,processing,weight,required\n0,2,2,1,1\n0,2,2,9,0\n5,5,0,3,0\n";
    let verdict =
        |parts| check(&instance(jobs, 1, ",4,6"), format!("{HEAD} {parts} end").as_bytes(), 1 << 20);
    assert_eq!(verdict("part 0 1 . scale 1 prices 0 0 steps 1 5 ."), Ok(Bound { required: 1, weight: 4 }));
    refused(verdict("part 2 . scale 1 prices 3 steps . search 0 layer ."), "takes no time");
    let blocked = format!("{} end", HEAD.replace("breaks", "breaks 4 6"));
    assert_eq!(bound(&instance(jobs, 1, ",4,6"), &blocked), Ok(13));
}

#[test]
fn a_bound_is_rounded_down_to_the_common_divisor_of_the_weights() {
    let jobs = instance("release,deadline,processing,weight\n0,2,2,6\n2,4,2,10\n0,4,3,4\n", 1, "");
    let text = format!("{HEAD} part 0 1 2 . scale 2 prices 6 10 1 steps . end");
    refused(bound(&jobs, &text), "L falls by 0 from time 0, where a job is worth 3");
    assert_eq!(bound(&jobs, &text.replace("6 10 1 steps", "3 10 1 steps 2 3")), Ok(16));
}

#[test]
fn wrong_layers_are_refused() {
    for (layers, cause) in [
        ("layer .", "task 1 is left out"),
        ("layer 1 . layer .", "task 2 is left out"),
        ("layer 1 . layer 2 . layer .", "beats the bound"),
        ("layer 0 1 > 0 . layer .", "does not dominate"),
        ("layer 1 > 0 .", "does not dominate"),
        ("layer 1 .", "expected \"layer\""),
        ("layer 2 .", "no move"),
        ("layer 3 .", "there is no task 3"),
        ("layer 1 1 .", "must rise"),
    ] {
        refused(of_parts(&format!("{PRICED} search 1 {layers}")), cause);
    }
}

#[test]
fn wrong_parts_and_prices_are_refused() {
    for (parts, cause) in [
        ("part 0 1 2 . scale 1 prices 0 0 0 steps 7 1 .", "L falls by 0 from time 1"),
        ("part 0 1 2 . scale 1 prices 1 1 1 steps 20 -2 .", "-2 is negative"),
        ("part 0 1 2 . scale 1 prices 1 1 1 steps 1 9223372036854775807 1 1 .", "below 2^63"),
        ("part 0 1 2 . scale 1 prices 1 1 9223372036854775808 steps .", "of 64 bits"),
        ("part 0 1 2 . scale 0 prices 0 0 0 steps .", "the scale must be"),
        ("part 0 1 2 . scale 4611686018427387904 prices 0 0 0 steps .", "the scale must be"),
        ("part 1 1 . scale 1 prices 1 1 steps .", "job 1 is listed twice"),
        ("part 3 .", "there is no job 3"),
        ("part . scale 1 prices steps .", "no job of the part can run"),
        ("end", "text after the end"),
    ] {
        refused(of_parts(parts), cause);
    }
}

#[test]
fn wrong_headings_and_classes_are_refused() {
    let two = instance(JOBS, 2, "0,2,4\n1,3,6\n");
    for (text, cause) in [
        ("2", "reads version 1"),
        ("1 jobs 4 machines 2", "jobs = 4"),
        ("1 jobs 3 machines 1", "machines = 1"),
        ("1 jobs 3 machines 2 class 0 . breaks . end", "in no class"),
        ("1 jobs 3 machines 2 class 0 1 . breaks . class 1 . breaks . end", "machine 1 is listed twice"),
        ("1 jobs 3 machines 2 class . breaks . end", "expected a whole number"),
        ("1 jobs 3 machines 2 class 0 1 . breaks 2 4 . end", "machine 1 is not blocked from 2 to 4"),
        ("1 jobs 3 machines 2 class 0 1 . breaks 3 5 . end", "machine 0 is not blocked from 3 to 5"),
        ("1 jobs 3 machines 2 class 0 1 . breaks 3 4 .", "cut short"),
    ] {
        refused(bound(&two, &format!("throughput-lab-certificate {text}")), cause);
    }
    refused(
        bound(&instance("release,deadline,processing,weight\n0,1,1,4611686018427387904", 1, ""), ""),
        "too much",
    );
}

#[test]
fn a_break_holds_exactly_if_each_unit_of_it_is_blocked() {
    let two = instance(JOBS, 2, ",20,22\n0,22,25\n1,21,24\n,25,27\n1,28,30\n,29,31\n0,28,29");
    let blocked = |time| matches!(time, 20..=23 | 25 | 26 | 28..=30);
    for (start, end) in (18..33).flat_map(|start| (18..33).map(move |end| (start, end))) {
        let text =
            format!("throughput-lab-certificate 1 jobs 3 machines 2 class 0 1 . breaks {start} {end} . end");
        assert_eq!(bound(&two, &text).is_ok(), (start..end).all(blocked), "{start}..{end}");
    }
}

#[test]
fn a_search_ends_with_its_first_layer_that_keeps_no_child_or_is_abandoned_before() {
    for head in [&format!("{PRICED} search 2"), INTERVALS] {
        let whole = if head == INTERVALS { "layer 1 . layer 1 . layer ." } else { "layer ." };
        assert_eq!(of_parts(&format!("{head} {whole}")), Ok(2));
        assert_eq!(of_parts(&format!("{head} abandoned")), Ok(3));
        refused(of_parts(head), "expected \"layer\"");
        for more in ["abandoned", "layer", "layer .", "."] {
            refused(of_parts(&format!("{head} {whole} {more}")), "expected \"end\"");
        }
    }
}

#[test]
fn a_word_and_the_space_before_it_take_100_bytes_at_most() {
    let one = instance(JOBS, 1, "");
    for (extra, passes) in [(0, true), (1, false)] {
        let space = |bytes: usize| " ".repeat(bytes + extra);
        let first = space(100 - "throughput-lab-certificate".len());
        for text in [
            format!("{first}{HEAD} end"),
            format!("{HEAD}{}end", space(97)),
            format!("{HEAD} end{}", space(100)),
        ] {
            assert_eq!(bound(&one, &text).is_ok(), passes, "{text:?}");
        }
    }
}

#[test]
fn a_certificate_that_is_cut_anywhere_is_refused() {
    let whole = format!("{HEAD} {PRICED} search 2 layer 0 > 0 1 . layer 2 . layer . end");
    for length in 0..whole.len() {
        refused(bound(&instance(JOBS, 1, ""), &whole[..length]), "line 1: ");
    }
    let long = file("long", &format!("{HEAD} {PRICED}{}", " 0".repeat(1 << 20)));
    refused(open(long.as_ref()).unwrap(), "cut short");
}

#[test]
fn a_huge_certificate_is_refused_before_it_is_read() {
    let (one, huge) = (instance(JOBS, 1, ""), 1 << 24);
    for byte in [0, b' ', b'\n', b'7'] {
        refused(
            check(&one, BufReader::new(HEAD.as_bytes().chain(repeat(byte).take(huge))), 1 << 20),
            "too long",
        );
    }
    let zeros = " 0".repeat(1 << 20);
    refused(bound(&one, &HEAD.replace("breaks", &format!("breaks{zeros}"))), OUT_OF_MEMORY);
    refused(of_parts(&PRICED.replace("steps", &format!("steps{zeros}"))), OUT_OF_MEMORY);
    let machines = "throughput-lab-certificate 1 jobs 3 machines 100000";
    refused(bound(&instance(JOBS, 100_000, ""), machines), OUT_OF_MEMORY);
}

#[test]
fn tasks_and_states_count_against_the_memory_cap() {
    let list = |jobs| (0..jobs).map(|job| format!("{job} ")).collect::<String>();
    let alike = |jobs: usize, layers: &str| {
        let text = format!(
            "{} part {}. scale 1 prices {}steps . {layers} end",
            HEAD.replace("jobs 3", &format!("jobs {jobs}")),
            list(jobs),
            "1 ".repeat(jobs)
        );
        bound(&instance(&format!("release,deadline,processing{}", "\n0,900,1".repeat(jobs)), 1, ""), &text)
    };
    refused(alike(5000, ""), OUT_OF_MEMORY);
    // Each of the last two layers has 2,000 states, and the cap holds one of them.
    let (first, second) = (format!("layer {}.", list(50)), "50 51 52 53 54 55 56 57 . ".repeat(50));
    let two = format!("search 200 {first} layer {second} layer {}", "60 61 62 63 64 . ".repeat(400));
    assert_eq!(alike(200, &format!("{two} abandoned")), Ok(200));
    refused(alike(200, &format!("{two} layer {} abandoned", "70 . ".repeat(2000))), OUT_OF_MEMORY);
}

#[test]
fn a_file_that_is_not_clean_is_refused() {
    for (jobs, cause) in [
        ("release,deadline,processing,setup\n0,1,1,1", "column 4"),
        ("release,deadline,processing,release\n0,1,1,1", "column 4"),
        ("release,deadline\n0,1", "there is no column processing"),
        ("release,deadline,processing\n0,1,1,5", "line 2: expected 3 cells"),
        ("release,deadline,processing\n0,1.5,1", "deadline is not a whole number"),
        ("id,release,deadline,processing\n\"a\",0,1,1", "no quotes"),
        ("id,release,deadline,processing,weight\na,0,1,1,1\na,2,3,1,2", "disagree"),
        ("id,release,deadline,processing\n,0,1,1\n,2,3,1", "line 2: the id is empty"),
        ("release,deadline,processing,required\n0,1,1,2", "0 or 1"),
        ("release,deadline,processing,machines\n0,1,1,0 2", "below --m"),
    ] {
        refused(csv::read_jobs(jobs, 2), cause);
    }
}

#[test]
fn the_program_exits_with_0_for_a_proof_1_for_a_refusal_and_2_for_a_bad_command() {
    let (jobs, proof) = (file("jobs", JOBS), file("proof", &format!("{HEAD} {PRICED} search 2 layer . end")));
    let run = |args: &[&str]| {
        let output = Command::new(env!("CARGO_BIN_EXE_throughput-lab-checker")).args(args).output().unwrap();
        (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
    };
    assert_eq!(run(&[&jobs, &proof]), (0, "proved: no schedule has more than 2 on time\n".into()));
    assert_eq!(run(&[&jobs, &proof, "--m", "2"]).0, 1);
    let weighted = file("weighted", "release,deadline,processing,weight\n0,10,10,0\n1,4,2,0\n5,9,3,1\n");
    assert_eq!(run(&[&weighted, &proof]).1, "proved: no schedule has more than weight 1 on time\n");
    for args in [&[&*jobs][..], &[&proof, &jobs], &[&jobs, "."], &[&jobs, &proof, "--m", "0"]] {
        assert_eq!(run(args), (2, String::new()));
    }
}

/// With preemption too, the long job shuts out both short ones.
const INTERVALS: &str = "part 0 1 2 . scale 1 intervals . search 2";

#[test]
fn intervals_prove_their_bounds() {
    for (parts, proved) in [
        ("part 0 1 2 . scale 10 intervals 0 10 1 .", 2),
        ("part 0 1 2 . scale 10 intervals 2 10 1 1 3 1 .", 3),
        (&format!("{INTERVALS} layer 1 . layer 1 . layer ."), 2),
        (&format!("{INTERVALS} layer 0 1 . layer 1 > 0 . 0 1 . layer . ."), 2),
        (&format!("{INTERVALS} layer 1 . abandoned"), 3),
    ] {
        assert_eq!(of_parts(parts), Ok(proved), "{parts}");
    }
}

#[test]
fn wrong_intervals_are_refused() {
    let two = instance(JOBS, 2, "");
    let head = HEAD.replace("machines 1 class 0", "machines 2 class 0 1");
    refused(bound(&two, &format!("{head} part 0 1 2 . scale 1 intervals . end")), "only for one machine");
    let many = format!("part 0 1 2 . scale 1 intervals {}.", "0 1 0 ".repeat(257));
    for (parts, cause) in [
        ("part 0 1 2 . scale 1 intervals 4 4 1 .", "an interval is empty"),
        ("part 0 1 2 . scale 1 intervals 0 4 4611686018427387904 .", "too high"),
        (&many, "more than 256"),
        (&format!("{INTERVALS} layer 0 . layer . "), "choice 1 is left out"),
        (&format!("{INTERVALS} layer 0 1 > 0 . layer ."), "does not dominate"),
        (&format!("{INTERVALS} layer 0 > 0 1 . layer 1 . layer ."), "does not dominate"),
        (&format!("{INTERVALS} layer 1 . layer 1 . layer 0 ."), "left after the last task"),
    ] {
        refused(of_parts(parts), cause);
    }
}

#[test]
fn an_interval_takes_nothing_from_a_task_that_it_does_not_contain() {
    for interval in ["0 1 1", "8 9 1"] {
        let pair = format!("part 0 1 . scale 2 intervals {interval} .");
        assert_eq!(of_parts(&pair), Ok(3), "{interval}");
    }
    assert_eq!(of_parts("part 1 2 . scale 2 intervals 7 8 1 ."), Ok(3));
}

#[test]
fn an_interval_contains_a_task_whose_deadline_is_its_end() {
    // Job 0 fills 0..10, so it has no surplus, and the interval's price is the whole bound.
    assert_eq!(of_parts("part 0 1 . scale 10 intervals 0 10 1 ."), Ok(2));
    assert_eq!(of_parts("part 0 1 . scale 10 intervals 0 9 1 ."), Ok(3));
}

#[test]
fn the_values_of_many_tasks_cannot_overflow() {
    let windows: String = (0..20).map(|time| format!("a,{time},{},1,{}\n", time + 1, 1_u64 << 61)).collect();
    let jobs = format!("id,release,deadline,processing,weight\n{windows}b,0,1,1,1\nc,0,1,1,1");
    let text = format!("{HEAD} part 0 1 2 . scale {} intervals . end", (1_u64 << 62) - 1);
    refused(bound(&instance(&jobs, 1, ""), &text), "too large for so many tasks");
}

#[test]
fn layers_of_intervals_count_against_the_memory_cap() {
    let (jobs, starts) = (13, (0..250).map(|start| format!("{start} 900 0 ")).collect::<String>());
    let alike = instance(&format!("release,deadline,processing{}", "\n0,900,1".repeat(jobs)), 1, "");
    let verdict = |last: &str| {
        let list: String = (0..jobs).map(|job| format!("{job} ")).collect();
        let layers: String = (0..7).map(|layer| format!("layer {}", "0 1 . ".repeat(1 << layer))).collect();
        let head = HEAD.replace("jobs 3", "jobs 13");
        bound(
            &alike,
            &format!(
                "{head} part {list}. scale 1 intervals {starts}. search 13 {layers} {last} abandoned end"
            ),
        )
    };
    // The cap holds a layer of 128 states, and not two.
    assert_eq!(verdict(""), Ok(13));
    refused(verdict(&format!("layer {}", "0 . ".repeat(128))), OUT_OF_MEMORY);
}

/// All three jobs are on time only if the first takes the first gap, before the more urgent second.
#[test]
fn among_breaks_the_earliest_deadline_need_not_go_first() {
    let jobs = instance("release,deadline,processing\n0,10,3\n0,6,2\n7,10,3\n", 1, ",3,4\n,6,7");
    let head = HEAD.replace("breaks", "breaks 3 4 6 7");
    refused(bound(&jobs, &format!("{head} {PRICED} search 2 layer 0 . layer . end")), "task 1 is left out");
}
