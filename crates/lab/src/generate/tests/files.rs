use crate::generate::{Family, Shape};

const SIZES: &str = "[sizes]\ndraw = { one_of = [2, 3, 7] }\n";
const STRETCH: &str = "[[stretch]]\ndraw = { uniform = [1, 4] }\n";

#[test]
fn every_file_in_generators_is_built_in() {
    let folder = std::fs::read_dir(env!("GENERATORS")).unwrap();
    let families: Vec<Family> = folder.map(|file| Family::load(file.unwrap().path()).unwrap()).collect();
    assert_eq!(families.len(), Family::names().count());
    assert!(families.iter().all(Family::is_built_in));
}

#[test]
fn four_lines_make_a_family() {
    let family = Family::parse("tight", &format!("{SIZES}{STRETCH}")).unwrap();
    assert_eq!(family.draw(&Shape::new(20, 3, 1), 0).unwrap().sizes(), [2, 3, 7]);
    assert!(!family.is_built_in());
    assert!(family.check(&Shape::new(20, 4, 1)).is_err());
}

#[test]
fn a_stored_family_comes_back_with_its_parameters() {
    let family = Family::load("heavy").unwrap().with_parameter("tail_exponent", 2.5).unwrap();
    let back: Family = toml::from_str(&toml::to_string(&family).unwrap()).unwrap();
    assert_eq!(back, family);
    assert_eq!(back.draw(&Shape::new(30, 2, 1), 4), family.draw(&Shape::new(30, 2, 1), 4));
}

#[test]
fn a_broken_file_is_refused_with_its_line_and_cause() {
    let sizes = |law: &str| format!("[sizes]\ndraw = {{ {law} }}\n{STRETCH}");
    let group = |share: f64| format!("{STRETCH}share = {share}\n");
    for (text, wanted) in [
        (String::new(), "x: missing field `sizes`"),
        (SIZES.into(), "x: the jobs have no stretch"),
        (
            format!("format = 2\nnew = 1\n{SIZES}"),
            "line 1: this version reads family files of format 1, not 2",
        ),
        (format!("{SIZES}sprad = true\n{STRETCH}"), "line 3: unknown field `sprad`"),
        (format!("{SIZES}scale = 1,5\n{STRETCH}"), "line 3: "),
        (format!("{SIZES}scale = nan\n{STRETCH}"), "line 3: scale must be from 1e-9 to 1e18, not NaN"),
        (format!("{SIZES}scale = 0.1\n{STRETCH}"), "line 2: a size of 0.2 would round to 0"),
        (format!("{SIZES}scale = \"big\"\n{STRETCH}"), "line 3: there is no parameter \"big\""),
        (format!("{SIZES}spread = true\n{STRETCH}"), "line 2: spread needs a range"),
        (format!("[parameters]\nidle = 1\n{SIZES}{STRETCH}"), "line 2: parameter \"idle\" is never used"),
        (sizes("normal = [1, 2]"), "line 2: unknown variant `normal`"),
        (sizes("uniform = [9, 2]"), "line 2: [9.0, 2.0] is not a range"),
        (sizes("uniform = [1, 2, 3]"), "is not a range"),
        (sizes("log_uniform = [0, 2]"), "line 2: a size must be from"),
        (sizes("integers = [1, 2.5]"), "line 2: integers needs whole ends"),
        (
            format!("{SIZES}{STRETCH}[weights]\ndraw = {{ integers = [-1, 4] }}"),
            "line 6: a weight must be from",
        ),
        (
            format!("{SIZES}{STRETCH}[weights]\ndraw = {{ one_of = [1] }}\nenabled = 0.5"),
            "line 7: enabled must be a whole",
        ),
        (
            format!("{SIZES}{STRETCH}[windows]\ndraw = {{ one_of = [0] }}"),
            "line 6: a number of windows must be",
        ),
        (
            format!("{SIZES}[layout.traps]\n[windows]\ndraw = {{ one_of = [2] }}"),
            "line 5: this layout gives each job one",
        ),
        (sizes("one_of = []"), "line 2: one_of needs a value"),
        (format!("{SIZES}[[stretch]]\ndraw = {{ uniform = [0.5, 4] }}"), "line 4: a stretch must be from 1"),
        (format!("{SIZES}{STRETCH}{STRETCH}"), "line 3: this group needs a share"),
        (format!("{SIZES}{}{}", group(0.7), group(0.7)), "line 6: the shares add up to 1.4"),
        (format!("{SIZES}{}", group(0.7)), "the shares add up to 0.7"),
        (format!("{SIZES}{STRETCH}[layout.traps]"), "line 3: this layout makes its own windows"),
        (format!("{SIZES}{STRETCH}[layout.planted]\njobs = 3"), "jobs"),
        (
            format!("{SIZES}[layout.few_windows]\nreleases = 2.5\ndeadlines = 1"),
            "line 4: releases must be a whole",
        ),
    ] {
        let error = Family::parse("x", &text).unwrap_err().to_string();
        assert!(error.contains(wanted), "{text}\ngave: {error}");
    }
}

#[test]
fn a_parameter_must_exist_and_be_in_range() {
    let error =
        |key, value| Family::load("mixed").unwrap().with_parameter(key, value).unwrap_err().to_string();
    assert_eq!(error("tight", 1.0), "family mixed has no parameter \"tight\"\n  it has: scale, tight_share");
    assert_eq!(error("tight_share", 50.0), "family mixed: tight_share must be from 0 to 1, not 50");
}

#[test]
fn a_law_that_keeps_giving_one_size_ends_in_an_error() {
    let text = format!("[sizes]\ndraw = {{ pareto = {{ from = 1, exponent = 100 }} }}\n{STRETCH}");
    let error = Family::parse("x", &text).unwrap().draw(&Shape::new(9, 3, 1), 0).unwrap_err();
    assert!(error.to_string().contains("too unlikely"));
}
