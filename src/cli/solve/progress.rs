//! A line on a terminal that shows how a long run is doing.

use std::fmt::Write;
use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use lab::answer::percent;
use model::{Instance, Score, Weight};

use crate::{Solve, Step};

/// Also the wait before the first line, so that a short run shows none.
const EVERY: Duration = Duration::from_millis(500);

/// What the line says now. It is shown only if standard error is a terminal.
#[derive(Default)]
pub(super) struct Line(Arc<Mutex<String>>);

impl Line {
    pub fn watch<'a>(&self, solve: Solve<'a>) -> Solve<'a> {
        if !stderr().is_terminal() {
            return solve;
        }
        let text = Arc::clone(&self.0);
        solve.with_observer(move |step| {
            if let Ok(mut text) = text.lock() {
                *text = describe(step);
            }
        })
    }

    /// Does `work`, and meanwhile shows the time and the line.
    pub fn showing<T>(&self, work: impl FnOnce() -> T) -> T {
        if !stderr().is_terminal() {
            return work();
        }
        let ((running, ended), started) = (channel::<()>(), Instant::now());
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let style = ProgressStyle::with_template("{wide_msg}").expect("a valid template");
                let line = ProgressBar::new_spinner().with_style(style);
                while ended.recv_timeout(EVERY) == Err(RecvTimeoutError::Timeout) {
                    let seconds = started.elapsed().as_secs();
                    let text = self.0.lock().map(|text| text.clone()).unwrap_or_default();
                    line.set_message(format!("{}:{:02}  {text}", seconds / 60, seconds % 60));
                }
                line.finish_and_clear();
            });
            let _running = running;
            work()
        })
    }
}

fn describe(step: Step) -> String {
    match step {
        Step::Begun(instance) => standing(instance, None),
        Step::Improved(instance, now) => standing(instance, now.weight_bound.map(|bound| (now.score, bound))),
        Step::Trying { machines, bound, best } => {
            let best = best.map_or("none".into(), |best| best.to_string());
            format!("trying m = {machines}, fewest so far {best}, bound {bound}")
        }
        Step::Certifying => "writing the certificate".into(),
    }
}

fn standing(instance: &Instance, posted: Option<(Score, Weight)>) -> String {
    let mut text = format!("m = {}", instance.machines());
    let Some((score, bound)) = posted else { return text + ", running" };
    let bound = bound.max(score.weight);
    if instance.has_required() {
        let _ = write!(text, ", {} required on time", score.required);
    }
    let gap = percent((bound - score.weight) as f64 / bound.max(1) as f64);
    let [best, bound] = [score.weight, bound].map(|weight| instance.weight_text(weight));
    format!(
        "{text}, best {}{best}, bound {bound}, gap {gap}",
        if instance.is_weighted() { "weight " } else { "" }
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use model::Job;

    #[test]
    fn the_line_speaks_of_weight_and_hides_what_a_required_job_adds_to_it() {
        let plain = Instance::new(vec![Job::new(0, 4, 2); 3], 1).unwrap();
        assert_eq!(standing(&plain, Some((plain.score_of(2), 3))), "m = 1, best 2, bound 3, gap 33.34%");
        let weighted = plain.with_decimal_weights(vec![15, 5, 20], 1).unwrap();
        let instance = weighted.with_required(vec![true, false, false]).unwrap();
        let best = instance.score_of(instance.value(0) + instance.value(1));
        assert_eq!(
            standing(&instance, Some((best, 35))),
            "m = 1, 1 required on time, best weight 2, bound 3.5, gap 42.86%"
        );
    }
}
