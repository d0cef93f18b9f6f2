use super::*;
use crate::draw::{Canvas, Shape};
use crate::testing::{grid_details, row, study};
use lab::{PlotOptions, Row};
use model::with;
use solve::Status;

fn figures(rows: &[Row]) -> Vec<Figure> {
    all(&Ranking::of(&study(rows)), "")
}

/// The records of a figure's CSV file, without the header.
fn data(rows: &[Row], name: &str) -> Vec<String> {
    let figure = figures(rows).into_iter().find(|figure| figure.name == name).expect(name);
    String::from_utf8(figure.data).unwrap().lines().skip(1).map(String::from).collect()
}

fn ptas(eps: f64, throughput: usize) -> Row {
    with!(row("i", "ptas", throughput, 10); eps: Some(eps), guarantee: Some(1.0 - eps))
}

#[test]
fn settings_are_separate_series_except_along_their_own_axis() {
    let rows = [ptas(0.5, 6), ptas(0.1, 9), row("i", "jackson", 7, 10)];
    let against_c = [
        "tight,jackson,2,0.7,,,,1,1,0,0",
        "tight,ptas ε=0.5,2,0.6,,,0.5,1,1,0,0",
        "tight,ptas ε=0.1,2,0.9,,,0.9,1,1,0,0",
    ];
    assert_eq!(data(&rows, "ratio-vs-c"), against_c);
    assert_eq!(
        data(&rows, "ratio-vs-eps")[2..],
        ["tight,ptas,0.1,0.9,,,0.9,1,1,0,0", "tight,ptas,0.5,0.6,,,0.5,1,1,0,0"]
    );
}

#[test]
fn a_setting_keeps_its_look_where_the_boxes_follow_the_ranking() {
    let figures = figures(&[ptas(0.5, 6), ptas(0.1, 9)]);
    let look = |name: &str| {
        let series = &figures.iter().find(|figure| figure.name == name).unwrap().chart.panels[0].series;
        series.iter().find(|series| series.label == "ptas ε=0.1").unwrap().look
    };
    assert_eq!(look("ratio-by-family"), look("profile-throughput"));
}

#[test]
fn faster_machines_have_figures_of_their_own() {
    let rows = [
        with!(row("i", "bicriteria", 12, 10); speed: Some(1.5)),
        row("i", "exact", 10, 10),
        row("i", "jackson", 5, 10),
    ];
    for name in ["ratio-vs-c", "ratio-by-family", "profile-throughput"] {
        assert!(!data(&rows, name).concat().contains("bicriteria"), "{name}");
    }
    assert_eq!(data(&rows, "ratio-vs-speed-faster"), ["tight,bicriteria,1.5,1.2,,,,1,1,0,0"]);
}

#[test]
fn a_profile_counts_a_failed_run_against_its_algorithm() {
    let rows = [
        row("i", "a", 10, 10),
        row("i", "b", 8, 10),
        Row::blank("j", "a", Status::Error),
        row("j", "b", 5, 10),
    ];
    assert_eq!(data(&rows, "profile-throughput"), ["a,1,0.5", "b,1,0.5", "b,1.25,1"]);
}

#[test]
fn hiding_an_algorithm_or_a_setting_raises_no_profile() {
    let slow = |row: Row| with!(row; seconds: Some(2e-3));
    let rows = [slow(row("i", "a", 8, 10)), ptas(0.1, 10), slow(row("j", "a", 9, 9)), row("j", "b", 9, 9)];
    let filters = [
        with!(PlotOptions::default(); algo: Some(vec!["a".into()])),
        with!(PlotOptions::default(); algo: Some(vec!["a".into(), "ptas".into()]), conditions: vec![("eps".into(), vec![0.5])]),
    ];
    for options in filters {
        let figures =
            all(&Ranking::of(&crate::study::Study::split(&rows, &options, crate::tuning::choose)[0]), "");
        let data = |name| figures.iter().find(|figure| figure.name == name).map(|figure| &figure.data[..]);
        assert_eq!(data("profile-throughput").unwrap(), b"series,tau,share\na,1,0.5\na,1.25,1\n");
        assert_eq!(data("profile-time").unwrap(), b"series,tau,share\na,1,0\na,2,0.5\n");
    }
}

#[test]
fn a_fast_but_worse_run_does_not_win_the_profile_of_time() {
    let rows = [with!(row("i", "a", 10, 10); seconds: Some(2.0)), row("i", "b", 8, 10)];
    assert_eq!(data(&rows, "profile-time"), ["a,1,1", "b,1,0"]);
}

#[test]
fn a_claim_is_labelled_and_a_refuted_one_is_no_proof() {
    let claiming = |instance, jobs| with!(row(instance, "peer", jobs, 10); claimed_bound: Some(jobs), claim_refuted: Some(jobs < 10));
    let rows = [claiming("i", 10), claiming("j", 9), with!(row("j", "exact", 10, 10); upper_bound: Some(10))];
    assert_eq!(data(&rows, "proved-vs-time"), ["exact,0.001,1", "peer (its own claim),0.001,1"]);
}

#[test]
fn a_bound_or_a_stopped_run_is_named_in_the_caption() {
    let notes =
        |rows: &[Row]| figures(rows).into_iter().find(|f| f.name == "ratio-vs-c").unwrap().notes.join(" ");
    let plain = notes(&[ptas(0.5, 6)]);
    assert!(
        plain.ends_with("A mean of fewer than 10 instances has no interval.") && !plain.contains("bound")
    );
    let marked = notes(&[with!(ptas(0.5, 6); optimum: None, status: Status::Budget)]);
    assert!(marked.contains("against a bound") && marked.contains("1 budget of 1"), "{marked}");
}

#[test]
fn an_algorithm_keeps_its_colour_and_no_two_share_one() {
    let rows = ["exact", "jackson", "ab", "ba", "mine", "yours", "theirs"].map(|name| row("i", name, 9, 10));
    let figures = figures(&rows);
    let looks = |figure: &Figure| {
        let drawn = figure.chart.panels[0].series.iter().filter(|series| !series.points.is_empty());
        drawn.map(|series| series.look).collect::<Vec<_>>()
    };
    let first = looks(&figures[0]);
    assert_eq!(looks(figures.iter().find(|figure| figure.name == "scatter").unwrap()).len(), 2);
    assert!(figures.iter().filter(|figure| figure.name != "scatter").all(|figure| looks(figure) == first));
    assert!((0..rows.len()).all(|a| (0..a).all(|b| first[a].colour != first[b].colour)));
}

#[test]
fn no_label_is_clipped_or_overlaps_another_whatever_the_grid() {
    for (families, values, algorithms) in
        [(1, 1, 1), (2, 3, 5), (3, 2, 9), (4, 12, 5), (9, 60, 3), (30, 2, 2)]
    {
        let grid = (0..families)
            .flat_map(|f| (1..=values).flat_map(move |v| (0..algorithms).map(move |a| (f, v, a))));
        let run = |(f, v, a): (usize, usize, usize)| {
            with!(row(
                &format!("{f} {v}"),
                &format!("{}{a}", "algorithm".repeat(a * a / 4)),
                100 - (a * v + f) % 17,
                100,
            ); family: format!("{f}{}", " family".repeat(f % 7)), n: 7 * v.pow(4), c: v, eps: (a == 1).then_some(0.9 / v as f64), guarantee: Some(0.3 + 0.001 * v as f64), upper_bound: Some(100), seconds: Some(1e-6 * (v.pow(4) * (1 + a)) as f64))
        };
        for figure in figures(&grid.map(run).collect::<Vec<_>>()) {
            for width in [None, Some(180.0), Some(400.0), Some(1440.0)] {
                let canvas: Canvas = Chart { width, ..figure.chart.clone() }.draw();
                assert_eq!(
                    canvas.misplaced_text(),
                    None,
                    "{} of {families} families at {width:?}",
                    figure.name
                );
            }
        }
    }
}

#[test]
fn the_loss_is_one_less_the_ratio_and_a_loss_of_zero_is_drawn_too() {
    let rows = [ptas(0.5, 6), ptas(0.1, 10)];
    assert_eq!(
        data(&rows, "loss-vs-eps"),
        ["tight,ptas,0.1,0,,,0.1,1,1,0,0", "tight,ptas,0.5,0.4,,,0.5,1,1,0,0"]
    );
    let figure = figures(&rows).into_iter().find(|figure| figure.name == "loss-vs-eps").unwrap();
    assert_eq!(figure.chart.panels[0].series[0].points.len(), 2);
    assert!(figure.draw().svg().contains(">\n0\n</text>"));
}

#[test]
fn against_a_single_value_only_the_promised_figures_are_made() {
    let rows = [with!(ptas(0.5, 6); details: grid_details(1, Some(1)), certified: Some(true))];
    let flat: Vec<String> =
        figures(&rows).into_iter().filter(|figure| figure.is_idle).map(|figure| figure.name).collect();
    assert_eq!(flat, ["ratio-vs-c", "ratio-vs-eps", "time-vs-n", "time-vs-inverse-eps"]);
}

#[test]
fn the_lambda_of_certified_runs_stands_beside_that_of_the_proof() {
    let run =
        |eps, certified| with!(ptas(eps, 9); details: grid_details(1, None), certified: Some(certified));
    let rows = [run(0.5, true), run(0.25, true), run(0.1, false)];
    assert_eq!(data(&rows, "lambda-vs-eps"), ["tight,ptas,0.25,4,4,4,1,1,0", "tight,ptas,0.5,4,4,4,1,1,0"]);
    let figure = figures(&rows).into_iter().find(|figure| figure.name == "lambda-vs-eps").unwrap();
    let proof = figure.chart.panels[0].series.iter().find(|series| series.shape == Shape::Bound).unwrap();
    assert_eq!(proof.points.iter().map(|point| point.y).collect::<Vec<_>>(), [960.0, 480.0]);
}

#[test]
fn a_whole_process_is_marked_in_the_figures_of_time_only() {
    let rows = [with!(row("i", "mine", 9, 10); whole_process: Some(true))];
    assert!(data(&rows, "time-vs-n")[0].contains("mine†") && !data(&rows, "ratio-vs-c")[0].contains('†'));
}

#[test]
fn more_jobs_do_not_win_a_profile_from_a_required_one() {
    let run = |name, jobs, required| with!(row("i", name, jobs, 5); required: Some(required));
    assert_eq!(data(&[run("a", 9, 0), run("b", 5, 1)], "profile-throughput"), ["a,1,0", "b,1,1"]);
}

#[test]
fn a_shared_guarantee_names_those_that_have_it() {
    let run = |name, guarantee| with!(row("i", name, 9, 10); guarantee);
    let rows =
        [run("a", Some(0.5)), run("b", None), run("c", Some(0.5)), run("d", Some(0.8)), run("e", None)];
    let figure = figures(&rows).into_iter().find(|figure| figure.name == "ratio-vs-c").unwrap();
    let notes = figure.notes.iter().filter(|note| note.contains("grey"));
    assert_eq!(Vec::from_iter(notes), ["A grey guarantee is that of a and c."]);
}

#[test]
fn the_gap_falls_with_each_improvement_and_a_failed_run_keeps_all_of_it() {
    let traced = |instance, steps: &[(f64, usize)]| {
        let trace =
            steps.iter().map(|&(seconds, value)| lab::Improvement::new(seconds, value as f64)).collect();
        with!(row(instance, "a", steps[steps.len() - 1].1, 10); trace, seconds: Some(100.0), best_known: Some(10.0))
    };
    let failed = with!(Row::blank("j", "a", Status::Error); family: "tight".into());
    let rows = [traced("i", &[(1.0, 4), (10.0, 8)]), traced("i", &[(10.0, 4)]), failed];
    assert_eq!(data(&rows, "gap-vs-time"), ["tight,a,1,0.9", "tight,a,10,0.7", "tight,a,100,0.7"]);
    assert!(figures(&[row("i", "a", 1, 1)]).iter().all(|figure| figure.name != "gap-vs-time"));
}

#[test]
fn the_scatter_sets_the_two_best_that_ever_lose_against_each_other() {
    let rows =
        [("exact", 10), ("a", 9), ("a", 7), ("b", 7), ("c", 1)].map(|(name, jobs)| row("i", name, jobs, 10));
    assert_eq!(data(&rows, "scatter"), ["tight,a,0.7,0.8"]);
}

#[test]
fn files_have_a_panel_for_each_group_and_named_boxes_and_their_c_is_no_axis() {
    let file = |(name, group, c): (&str, &str, usize)| with!(row(name, "mine", 9, 10); family: "file".into(), load: None, group: group.into(), c);
    let figures = figures(&[("i", "train", 2), ("j", "test", 3)].map(file));
    let svg = figures[0].draw().svg();
    assert!(
        ["train", "test", "mine"].iter().all(|name| svg.contains(&format!(">\n{name}\n</text>"))),
        "{svg}"
    );
    let against_c = Vec::from_iter(figures.iter().filter(|figure| figure.name.ends_with("-vs-c")));
    assert!(against_c.len() == 3 && against_c.iter().all(|figure| figure.is_idle));
}

#[test]
fn a_setting_with_several_numbers_is_an_axis() {
    let run = |(tries, jobs)| with!(row("i", "mine", jobs, 10); settings: format!("rule=x;tries={tries}"));
    let found = data(&[(10, 5), (100, 8)].map(run), "ratio-vs-tries");
    assert_eq!(found, ["tight,mine rule=x,10,0.5,,,,1,1,0,0", "tight,mine rule=x,100,0.8,,,,1,1,0,0"]);
}

#[test]
fn a_repeat_proves_its_share_of_an_instance() {
    let rows = [with!(row("i", "a", 10, 10); upper_bound: Some(10)), row("i", "a", 10, 10)];
    assert_eq!(data(&rows, "proved-vs-time"), ["a,0.001,0.5"]);
}
