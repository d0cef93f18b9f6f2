use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use model::Time;

use super::path::Path;
use super::tighten::tighten;
use crate::Stop;
use crate::exact::presolve::{Lines, Pieces, Presolved, Problem, Task};
use crate::testing::{feature, general_instance};

/// Problems with lines, with breaks and with neither, and random profits with many ties.
fn cases() -> impl Iterator<Item = (Problem, Vec<i64>)> {
    (0..1200).flat_map(|seed| {
        let instance =
            general_instance(seed, 30, 2, if seed % 3 == 0 { 0 } else { seed % feature::REQUIRED });
        let lines = |size| (size < 12).then_some(Lines { offset: 5, spacing: if size < 3 { 4 } else { 16 } });
        let pieces = if seed % 3 == 0 {
            Pieces::plain(instance.jobs(), 1, &lines)
        } else {
            Presolved::new(&instance, usize::MAX).pieces
        };
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        pieces.split().into_iter().map(move |problem| {
            let profits =
                problem.tasks.iter().map(|task| rng.random_range(0..=8) * problem.value(task) / 8).collect();
            (problem, profits)
        })
    })
}

fn allowed(problem: &Problem, task: &Task, time: Time) -> bool {
    task.may_start_at(time) && problem.start(task, time) == time
}

fn naive_path(problem: &Problem, profits: &[i64]) -> Vec<i64> {
    let mut path = vec![0; problem.horizon as usize + 1];
    for time in (0..problem.horizon).rev() {
        let starts = problem.tasks.iter().zip(profits).filter(|(task, _)| allowed(problem, task, time));
        let values = starts.map(|(task, profit)| profit + path[(time + task.size) as usize]);
        path[time as usize] = values.fold(path[time as usize + 1], i64::max);
    }
    path
}

fn both_forms(problem: &Problem, profits: &[i64]) -> Vec<Path> {
    let stop = &mut Stop::default();
    let table = (!problem.has_barriers).then(|| Path::table(problem, profits, stop).unwrap());
    table.into_iter().chain(Path::steps(problem, profits, 0, usize::MAX, stop).unwrap()).collect()
}

#[test]
fn both_forms_of_the_path_equal_the_plain_recurrence() {
    for (problem, profits) in cases() {
        for path in both_forms(&problem, &profits) {
            let values: Vec<i64> = (0..=problem.horizon).map(|time| path.at(time)).collect();
            assert_eq!(values, naive_path(&problem, &profits));
        }
    }
}

#[test]
fn tightening_raises_each_profit_to_its_least_drop() {
    for (problem, profits) in cases() {
        for path in both_forms(&problem, &profits) {
            let mut raised = profits.clone();
            tighten(&problem, &path, &mut raised, &mut Stop::default()).unwrap();
            for (task, raised) in problem.tasks.iter().zip(raised) {
                let starts = (task.release..=task.latest).filter(|&time| allowed(&problem, task, time));
                assert_eq!(
                    raised,
                    starts
                        .map(|time| path.at(time) - path.at(time + task.size))
                        .fold(problem.value(task), i64::min)
                );
            }
        }
    }
}
