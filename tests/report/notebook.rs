use tempfile::tempdir;
use throughput_lab::Sweep;

#[test]
fn a_study_gives_its_overview_and_its_figures_as_text() {
    let dir = tempdir().unwrap();
    let sweep = Sweep::new().families(["tight"]).n([10, 20]).c([2]).seeds(2).report(false);
    let results = sweep.run(&dir).unwrap();

    let html = results.html().unwrap();
    assert!(html.starts_with("<div") && html.contains("<table"));
    assert_eq!(html.matches("<svg").count(), 3);
    assert!(!html.contains("href=") && !html.contains("<script"));

    let figures = results.figures().unwrap();
    let (_, svg) = figures.iter().find(|(name, _)| name == "time-vs-n").unwrap();
    assert!(svg.starts_with("<svg") && svg.contains("earliest-finish"));
    assert!(figures.iter().all(|(name, _)| name != "ratio-vs-c") && !dir.path().join("figures").exists());
}
