//! Median run time against a factor.

use super::Figure;
use super::draft::counts;
use super::trend::{Reading, Trend};
use crate::draw::{Axis, Chart};
use crate::factor::Factor;
use crate::study::Study;

pub(super) fn figure(study: &Study, factor: Factor) -> Figure {
    let (mut trend, mut draft) = Trend::new(study, factor, study.variants.iter().collect());
    draft.mark_whole_processes();
    // Time grows so fast with n that a median over several n would describe none of them.
    let sizes = Factor::N.values(study.instances.iter().copied().filter(|row| !row.is_from_file()));
    let only_n = sizes.last().copied().filter(|_| factor != Factor::N && sizes.len() > 1);
    if let Some(n) = only_n {
        draft
            .lines
            .iter_mut()
            .for_each(|line| line.rows.retain(|row| row.is_from_file() || row.n as f64 == n));
        draft.notes.push(format!("Generated instances with n = {n}."));
    }
    let (x, symbol, key, name) = match factor {
        Factor::Eps => {
            trend.x = f64::recip;
            (trend.ticked(Axis::log("1/ε")), "1/ε", "inverse_eps", "time-vs-inverse-eps".into())
        }
        Factor::N => (trend.ticked(Axis::log(&trend.title)), "n", "n", trend.name("time")),
        _ => (trend.axis(), factor.symbol(), factor.key(), trend.name("time")),
    };
    let panels = trend.panels(&mut draft, |summary| Reading {
        middle: summary.seconds_quantile(0.5),
        range: summary.seconds_quantile(0.25).zip(summary.seconds_quantile(0.75)),
        hollow: summary.stopped() > 0,
        guarantee: None,
        more: counts([summary.runs(), summary.count(|row| row.throughput.is_some()), summary.stopped()]),
    });
    let mut chart = Chart::new(x, Axis::seconds(study.style.title("time", "run time")), panels);
    chart.hollow = "stopped by a limit";
    if chart.has_hollow_markers() {
        draft
            .notes
            .push("Hollow: a limit stopped some runs, so the time to finish is longer than shown.".into());
    }
    let pooling = trend.pooling(study, only_n.map(|_| Factor::N).as_slice());
    let reading = format!("Median time, with a bar over the middle half of the instances.{pooling}");
    let columns = [key, "median_seconds", "lower_quartile", "upper_quartile", "runs", "timed", "stopped"];
    draft.finish([&name, &format!("Run time against {symbol}"), &reading], chart, &columns)
}
