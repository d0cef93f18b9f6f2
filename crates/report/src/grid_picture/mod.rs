//! One run on the paper's grid: its levels, what the reductions did to each job, and the schedule.

mod scene;
mod sheet;

use std::path::Path;

use self::scene::Scene;
use super::{Labels, ReportError};
use model::Instance;
use solve::Solved;

/// Draws a run of `ptas`, `ptas-table` or `bicriteria`, called `name`, as the picture that `path`'s
/// extension names.
pub fn draw(
    path: &Path,
    instance: &Instance,
    name: &str,
    solved: &Solved,
    labels: Labels,
) -> Result<(), ReportError> {
    let scene = Scene::new(instance, solved).ok_or_else(|| {
        ReportError::draw("the run ended before it had a grid\n  raise --budget or --time-limit")
    })?;
    sheet::draw(&scene, name, labels).save(path)
}

#[cfg(test)]
mod tests {
    use super::*;
    use lab::generate::{Family, Shape};
    use model::Job;
    use solve::internal::Fate;
    use solve::{Options, Stop, algorithm, solve};

    fn drawn(n: usize, m: usize) -> Instance {
        Family::load("mixed").unwrap().draw(&Shape::new(n, 3, m), 1).unwrap()
    }

    fn run(name: &str, instance: &Instance, lambda: u64) -> Solved {
        let options = model::with!(Options::default(); lambda: Some(lambda), speed: "1.5".parse().unwrap());
        solve(algorithm(name).unwrap(), instance, &options, Stop::new(Some(1_000_000), None)).unwrap()
    }

    #[test]
    fn the_picture_shows_the_reductions_that_the_run_reported() {
        for name in ["ptas", "ptas-table", "bicriteria"] {
            let instance = drawn(40, 2);
            let solved = run(name, &instance, 2);
            let scene = Scene::new(&instance, &solved).unwrap();
            let count = |test: fn(&Fate) -> bool| scene.rows.iter().filter(|row| test(&row.fate)).count();
            assert_eq!(scene.counters.tally.span_crossing, count(|fate| *fate == Fate::SpanCrossing));
            assert_eq!(scene.counters.tally.trimmed, count(|fate| matches!(fate, Fate::Trimmed(_))));
            assert_eq!(scene.rows.iter().filter(|row| row.run.is_some()).count(), solved.throughput());
        }
    }

    #[test]
    fn no_label_is_clipped_or_overlaps_at_any_size() {
        let wide = Instance::new(vec![Job::new(i64::MIN, i64::MIN + (1 << 62), 5)], 1).unwrap();
        for instance in
            [Instance::new(vec![], 1).unwrap(), wide, drawn(30, 1), drawn(200, 40), drawn(2000, 2)]
        {
            for lambda in [2, 15, 1 << 31] {
                let solved = run("ptas", &instance, lambda);
                let canvas = sheet::draw(&Scene::new(&instance, &solved).unwrap(), "ptas", Labels::PLAIN);
                assert_eq!(canvas.misplaced_text(), None, "{} jobs at λ = {lambda}", instance.jobs().len());
            }
        }
    }
}
