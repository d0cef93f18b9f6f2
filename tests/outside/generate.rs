use std::fs;

use tempfile::tempdir;

use crate::{block, cells, run};

#[test]
fn a_saved_family_file_gives_the_instances_of_its_original() {
    let folder = tempdir().unwrap();
    let here = folder.path();
    run(here, "generate --family mixed --show -o mine.toml", 0);
    let text =
        fs::read_to_string(here.join("mine.toml")).unwrap().replace("tight_share = 0.5", "tight_share = 0.9");
    // As Notepad may save it.
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    fs::write(here.join("mine.toml"), windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
        .unwrap();

    let draw = |family| run(here, &format!("generate --n 30 --c 3 --seed 4 --family {family}"), 0).0;
    assert_eq!(draw("mine.toml"), draw("mixed --set tight_share=0.9"));
    assert_ne!(draw("mine.toml"), draw("mixed"));
    assert_eq!(draw("mixed").lines().count(), 31);
}

#[test]
fn a_rows_columns_draw_its_instance_again() {
    let folder = tempdir().unwrap();
    let here = folder.path();
    fs::write(here.join("own.toml"), block("families.md", "toml")).unwrap();
    let shape = "--family own.toml --n 30 --c 3 --m 2 --load 2 --set urgent_share=0.6";
    run(here, &format!("sweep {shape} --seeds 1 --algo jackson --no-report --out drawn"), 0);
    let [seed, hash] = cells(&here.join("drawn"), ["seed", "instance_hash"]).remove(0);
    run(here, &format!("generate {shape} --seed {seed} -o again.csv"), 0);
    run(here, "sweep --instances again.csv --m 2 --algo jackson --no-report --out read", 0);
    assert_eq!(cells(&here.join("read"), ["instance_hash"]), [[hash]]);
}

#[test]
fn solve_finds_the_planted_optimum_that_generate_names() {
    let folder = tempdir().unwrap();
    let (_, note) = run(folder.path(), "generate --family planted --n 30 --c 3 --m 2 -o jobs.csv", 0);
    let solved: serde_json::Value =
        serde_json::from_str(&run(folder.path(), "solve jobs.csv --m 2 --json", 0).0).unwrap();
    assert_eq!(note.trim(), format!("planted optimum at m = 2: {}", solved["throughput"]));
}

#[test]
fn bad_input_is_refused_and_nothing_is_written() {
    let folder = tempdir().unwrap();
    let here = folder.path();
    run(here, "generate --family tight --show -o mine.toml", 0);
    fs::write(here.join("broken.toml"), "[sizes]\ndraw = { uniform = [5; 9] }").unwrap();
    for (arguments, wanted) in [
        ("tihgt --n 5 --c 2 -o out.csv", "built-in families are tight, loose"),
        ("broken.toml --n 5 --c 2 -o out.csv", "broken.toml, line 2"),
        ("tight --n 10000001 --c 2 -o out.csv", "n must be from 1 to 10000000"),
        ("tight --n 5 --c 2 --load -1 -o out.csv", "load must be"),
        ("tight --n 5 --c 2 --set scale -o out.csv", "a parameter and one number"),
        ("tight --n 5 --c 2 --set tight_share=1 -o out.csv", "it has: scale"),
        ("tight --n 5 --c 2 --set scale=1 --set scale=2 -o out.csv", "twice"),
        ("tight --n 5 --c 2 -o missing/out.csv", "missing"),
        ("mine.toml --n 5 --c 2 -o ./mine.toml", "overwrite"),
        ("loose --show -o mine.toml", "exists already"),
    ] {
        let (out, error) = run(here, &format!("generate --family {arguments}"), 2);
        assert!(out.is_empty() && error.contains(wanted), "{arguments}: {error}");
    }
    assert_eq!(fs::read_dir(here).unwrap().count(), 2);
    assert_eq!(
        fs::read_to_string(here.join("mine.toml")).unwrap(),
        run(here, "generate --family tight --show", 0).0
    );
}
