//! Inputs of the kinds that have broken other schedulers give the right, proved answer.

use super::Folder;

type Job = [i64; 3];

/// Irregular and overloaded, within times 0 to 50 × `count`.
fn jobs(count: i64) -> Vec<Job> {
    let job = |index: i64| {
        let (release, size) = (index * 7_919 % (count * 9), [5, 12, 31][index as usize % 3]);
        [release, release + size + index * 37 % (3 * size), size]
    };
    (0..count).map(job).collect()
}

/// The most jobs that fit on one machine, by the earliest end of every subset.
fn brute_force(jobs: &[Job]) -> u64 {
    let mut ends = vec![Some(i64::MIN)];
    for set in 1..1_usize << jobs.len() {
        let last = |(index, &[release, deadline, size]): (usize, &Job)| {
            let before = ends.get(set ^ (1 << index)).copied().flatten()?;
            Some(before.max(release) + size).filter(|&end| end <= deadline)
        };
        ends.push(jobs.iter().enumerate().filter_map(last).min());
    }
    (0..ends.len()).filter(|&set| ends[set].is_some()).map(|set| set.count_ones().into()).max().unwrap()
}

/// The optimum as `solve` proves it within its default budget, and as `verify` counts it.
#[track_caller]
fn proved(jobs: impl IntoIterator<Item = Job>, machines: usize) -> u64 {
    let rows: String = jobs.into_iter().map(|[r, d, p]| format!("{r},{d},{p}\n")).collect();
    let folder = Folder::with_jobs(&format!("r,d,p\n{rows}"));
    let answer = folder.run(&format!("solve jobs.csv --m {machines} --json -o plan.csv")).json();
    assert_eq!((&answer["optimal"], &answer["upper_bound"]), (&true.into(), &answer["throughput"]));
    folder
        .run(&format!("verify jobs.csv plan.csv --m {machines}"))
        .prints(&format!("throughput {} ", answer["throughput"]));
    answer["throughput"].as_u64().unwrap()
}

fn assert_optimum_survives(change: impl Fn(Vec<Job>) -> Vec<Job>) {
    let optimum = brute_force(&jobs(14));
    assert!((2..14).contains(&optimum));
    assert_eq!(proved(change(jobs(14)), 1), optimum);
    for machines in [1, 2] {
        assert_eq!(proved(change(jobs(60)), machines), proved(jobs(60), machines));
    }
}

#[test]
fn scaling_times_by_ten_to_the_twelfth_changes_nothing() {
    assert_optimum_survives(|jobs| jobs.iter().map(|job| job.map(|time| time * 10_i64.pow(12))).collect());
}

#[test]
fn making_every_time_negative_changes_nothing() {
    for shift in [-10_000, i64::MIN] {
        assert_optimum_survives(|jobs| jobs.iter().map(|&[r, d, p]| [r + shift, d + shift, p]).collect());
    }
}

#[test]
fn reversing_the_order_of_the_jobs_changes_nothing() {
    assert_optimum_survives(|jobs| jobs.into_iter().rev().collect());
}

#[test]
fn fifty_disjoint_copies_give_fifty_times_the_optimum() {
    let copy =
        |index: i64| jobs(60).into_iter().map(move |[r, d, p]| [r + index * 3_000, d + index * 3_000, p]);
    assert_eq!(proved((0..50).flat_map(copy), 1), 50 * proved(jobs(60), 1));
}

#[test]
fn identical_unit_jobs_fill_their_window() {
    assert_eq!(proved([[0, 300, 1]; 500], 1), 300);
    assert_eq!(proved([[0, 300, 1]; 500], 2), 500);
}
