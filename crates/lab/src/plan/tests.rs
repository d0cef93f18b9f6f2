use std::fs;
use std::path::Path;

use super::{Experiment, Plan};
use crate::{Grid, Shard};
use solve::internal::DEFAULT_BUDGET;

fn settings(text: &str) -> anyhow::Result<Experiment> {
    Experiment::parse(text, "plan.toml", Path::new(""))
}

fn plan(text: &str) -> Plan {
    Plan::resolve(&settings(text).unwrap()).unwrap()
}

fn written(plan: &Plan) -> String {
    plan.to_toml(Path::new("")).unwrap()
}

fn refusal(text: &str) -> String {
    let grid = settings(text).and_then(|settings| Grid::new(Plan::resolve(&settings)?, &[]));
    format!("{:#}", grid.err().unwrap_or_else(|| panic!("accepted: {text}")))
}

/// The algorithms and their settings on the first instance.
fn labels(text: &str) -> Vec<String> {
    let grid = Grid::new(plan(text), &[]).unwrap();
    let runs = grid.runs(Shard::WHOLE).take_while(|&run| grid.case_number(run) == 0);
    runs.map(|run| grid.key(run).label).collect()
}

#[test]
fn an_empty_file_is_the_default_sweep() {
    assert_eq!(Grid::new(plan(""), &[]).unwrap().size(Shard::WHOLE), (240, 1200));
}

#[test]
fn the_order_and_the_spelling_of_values_change_nothing() {
    let one = plan(
        "family = ['heavy', 'tight']\nc = '2..4'\nalgo = 'exact, jackson'\nload = [2, 1.5]\nmemory = '2G'",
    );
    let other = plan(
        "memory = 2048\nalgo = ['jackson', 'exact']\nload = '1.50,2.0'\nc = [4, '2..=3', 4]\nfamily = 'tight,heavy'",
    );
    assert_eq!(written(&one), written(&other));
}

#[test]
fn a_written_plan_reads_back_as_itself() {
    let source = crate::generate::Family::load("mixed").unwrap().source().replace("0.5", "0.25");
    let text = format!(
        "title = '<\"A\">'\nfamily = ['mine', 'heavy']\nn = '1..500'\nc = '1..11,20'\nseed = '{}'\nlambda = [2, 5]\n\
         time-limit = 0.25\nspeed = 1.000001\ninstances = 'instances/=a b.csv'\n\
         [parameters]\ntight_share = [0, 1]\n[read]\ncolumns = 'p,r,d'\n[family_files]\nmine = '''{source}'''\n\
         [[external]]\nname = 'peer'\ncommand = ['peer', '{{instance}}']\ndirectory = '/nowhere'",
        u64::MAX
    );
    let (first, second) = (plan(&text), plan(&written(&plan(&text))));
    assert_eq!(written(&first), written(&second));
    assert_eq!((second.seed, second.n.len(), second.budget), (u64::MAX, 500, None));
    assert_eq!((&first.families, &first.read, &first.speed), (&second.families, &second.read, &second.speed));
    assert_eq!(second.algorithms.last().unwrap(), "peer");
    assert!(second.stored && !first.stored);
}

#[test]
fn flags_override_a_file_key_by_key() {
    let file =
        settings("n = 10\nc = 2\n[parameters]\nscale = 2\ntight_share = 1\n[read]\nround = 2").unwrap();
    let flags = settings("n = 20\n[parameters]\nscale = 3\n[read]\ncolumns = 'p,r,d'").unwrap();
    let both =
        "n = 20\nc = 2\n[parameters]\nscale = 3\ntight_share = 1\n[read]\nround = 2\ncolumns = 'p,r,d'";
    assert_eq!(written(&Plan::resolve(&file.overridden_by(flags).unwrap()).unwrap()), written(&plan(both)));
}

#[test]
fn a_time_limit_lifts_only_the_default_budget() {
    let budget = |file: &str| {
        let settings = settings(file).unwrap().overridden_by(settings("time_limit = 1").unwrap());
        Plan::resolve(&settings.unwrap()).unwrap().budget
    };
    assert_eq!(plan("").budget, Some(DEFAULT_BUDGET));
    assert_eq!([budget(""), budget(&written(&plan(""))), budget("budget = 7")], [None, None, Some(7)]);
}

#[test]
fn a_fault_in_a_file_is_named_by_its_line() {
    for (line, cause) in [
        ("familly = 'tight'", "unknown field `familly`"),
        ("family = 'tihgt'", "neither a built-in family nor a file"),
        ("family = 3", "expected a name"),
        ("c = '4..2'", "backwards"),
        ("c = 2..4", "in quotes"),
        ("n = [10, true]", "boolean"),
        ("n = []", "no value"),
        ("n = 0", "from 1 to"),
        ("m = 10001", "from 1 to 10000"),
        ("eps = 0", "above 0"),
        ("eps = nan", "not a number"),
        ("lambda = 1", "from 2"),
        ("load = -1", "above 0"),
        ("seeds = 0", "from 1"),
        ("time-limit = 0", "from 0.001"),
        ("algo = []", "no value"),
        ("parameters = { shape = 1 }", "no family of this sweep has"),
        ("read = { colums = 'p,r,d' }", "unknown field"),
        ("seed = 2", "duplicate key"),
    ] {
        let refusal = refusal(&format!("seed = 1\n{line}\n"));
        assert!(refusal.starts_with("plan.toml, line 2: ") && refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn an_empty_file_and_a_guessed_encoding_draw_warnings() {
    let dir = tempfile::tempdir().unwrap();
    let warnings = |bytes: &[u8]| {
        fs::write(dir.path().join("plan.toml"), bytes).unwrap();
        Experiment::load(&dir.path().join("plan.toml")).unwrap().warnings.concat()
    };
    assert!(
        warnings(b"").contains("sets nothing") && warnings(b"title = 'Gr\xf6\xdfe'").contains("Windows-1252")
    );
    assert_eq!(warnings("title = 'Größe'".as_bytes()), "");
}

#[test]
fn a_plan_that_cannot_run_is_refused_whole() {
    for (text, cause) in [
        ("format = 4\nnovelty = 1", "upgrade"),
        ("algo = 'best'", "no algorithm \"best\""),
        ("algo = 'bicriteria'", "speed"),
        ("family = 'tight'\nc = [2, 500]\nn = 1000", "family tight"),
        ("[parameters]\ntight_share = [0, 2]", "family mixed"),
        ("family = '../x'\n[family_files]\n'../x' = '[sizes]'", "../x"),
        ("n = '1..1000000'\nc = '1..1000000'\nm = '1..10000'\nseeds = 4e9\nlambda = '2..1000000'", "limit"),
        ("instances = 'no-such-file.csv'", "no-such-file.csv"),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
    }
}

#[test]
fn an_algorithm_is_repeated_only_over_what_it_reads() {
    let grid = "eps = [0.1, 0.2]\nspeed = 1.5\nalgo = 'jackson,ptas,ptas-table,bicriteria'\n";
    let sorted = |text: &str| {
        let mut labels = labels(&format!("{grid}{text}"));
        labels.sort();
        labels.join(", ")
    };
    assert_eq!(
        sorted(""),
        "bicriteria eps=0.1 speed=1.5, bicriteria eps=0.2 speed=1.5, jackson, ptas eps=0.1, ptas eps=0.2, \
         ptas-table eps=0.1, ptas-table eps=0.2"
    );
    let pinned = "bicriteria lambda=3 speed=1.5, jackson, ptas lambda=3, ptas-table";
    assert_eq!(sorted("lambda = 3"), format!("{pinned} eps=0.1 lambda=3, ptas-table eps=0.2 lambda=3"));
    assert_eq!(sorted("lambda = 3\nexact_leaves = true"), format!("{pinned} lambda=3"));
}

#[test]
fn a_million_runs_are_planned_and_one_shard_picked_without_listing_them() {
    let grid = Grid::new(plan("n = '1..100'\nm = '1..10'\nc = 1\nseeds = 50"), &[]).unwrap();
    assert_eq!(grid.size(Shard::WHOLE).1, 1_000_000);
    assert_eq!(grid.runs(Shard { index: 7, count: 1000 }).count(), 1000);
}

#[test]
fn files_are_named_by_as_much_of_their_path_as_tells_them_apart() {
    let dir = tempfile::tempdir().unwrap();
    for name in ["a/x.csv", "a/y.csv", "a/README.md", "a/.hidden", "b/x.csv"] {
        let path = dir.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, "")).unwrap();
    }
    let settings = Experiment::parse("instances = ['b/x.csv', 'a', 'b/../a/y.csv']", "", dir.path());
    let plan = Plan::resolve(&settings.unwrap()).unwrap();
    assert_eq!(plan.files.iter().map(|file| &file.name).collect::<Vec<_>>(), ["a/x.csv", "b/x.csv", "y.csv"]);
    assert!(plan.families.is_empty() && plan.warnings[0].contains("README.md"));
}
