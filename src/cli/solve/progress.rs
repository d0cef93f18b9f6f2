//! A line on a terminal that shows how a long run is doing.

use std::fmt::Write;
use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::summary::percent;
use crate::cli::terminal;
use model::{Instance, Score, Weight};
use solve::Stop;

/// Also the wait before the first line, so that a short run shows none.
const EVERY: Duration = Duration::from_millis(500);

fn is_shown() -> bool {
    !terminal::is_hosted() && stderr().is_terminal()
}

/// Does `work`, and meanwhile shows the time and `describe()` on standard error, if that is a terminal.
pub(super) fn showing<T>(describe: impl Fn() -> String + Send, work: impl FnOnce() -> T) -> T {
    if !is_shown() {
        return work();
    }
    let (running, ended) = channel::<()>();
    let started = Instant::now();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{wide_msg}").expect("a valid template");
            let line = ProgressBar::new_spinner().with_style(style);
            while ended.recv_timeout(EVERY) == Err(RecvTimeoutError::Timeout) {
                let seconds = started.elapsed().as_secs();
                line.set_message(format!("{}:{:02}  {}", seconds / 60, seconds % 60, describe()));
            }
            line.finish_and_clear();
        });
        let _running = running;
        work()
    })
}

/// Shows the best schedule and the bound of `run`.
pub(super) fn of_run<T>(instance: &Instance, stop: Stop, run: impl FnOnce(Stop) -> T) -> T {
    if !is_shown() {
        return run(stop);
    }
    let seen = Arc::new(Mutex::new(None));
    let describe = || standing(instance, seen.lock().ok().and_then(|seen| *seen));
    let posted = seen.clone();
    let stop = stop.with_observer(move |progress| {
        if let Ok(mut posted) = posted.lock() {
            *posted = progress.weight_bound.map(|bound| (progress.score, bound));
        }
    });
    showing(describe, || run(stop))
}

/// Shows what a search for the fewest machines tells the function that it is given.
pub(super) fn of_fewest<T>(search: impl FnOnce(&dyn Fn(usize, usize, Option<usize>)) -> T) -> T {
    let text = Mutex::new(String::new());
    let trying = |machines, bound, best: Option<usize>| {
        let best = best.map_or("none".into(), |best| best.to_string());
        if let Ok(mut text) = text.lock() {
            *text = format!("trying m = {machines}, fewest so far {best}, bound {bound}");
        }
    };
    showing(|| text.lock().map(|text| text.clone()).unwrap_or_default(), || search(&trying))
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
