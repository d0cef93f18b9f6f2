//! Ids and file names stay text in every output.

use super::Folder;

const IDS: [&str; 8] = ["=1+1", "<b>&", "a,\"b\"", "50%_x", "'=1+1", "#5", "@x\ny", "-7"];

fn folder() -> Folder {
    let row = |(job, id): (usize, &&str)| format!("\"{}\",{job},{},1\n", id.replace('"', "\"\""), job + 1);
    Folder::with_jobs(&format!("id,r,d,p\n{}", IDS.iter().enumerate().map(row).collect::<String>()))
}

#[test]
fn a_spreadsheet_computes_no_id_and_verify_knows_them_all() {
    let folder = folder();
    folder.run("solve jobs.csv -o plan.csv").prints("8 of 8");
    let plan = folder.read("plan.csv");
    let cells: Vec<String> =
        csv::Reader::from_reader(plan.as_bytes()).records().map(|row| row.unwrap()[0].into()).collect();
    assert_eq!(cells, ["'=1+1", "<b>&", "a,\"b\"", "50%_x", "''=1+1", "#5", "'@x\ny", "-7"]);
    folder.run("verify jobs.csv plan.csv").prints("throughput 8");
}

#[test]
fn json_holds_each_id_as_it_is() {
    let folder = folder();
    let solved = folder.run("solve jobs.csv --json");
    let answer = solved.json();
    assert!(answer["schedule"].as_array().unwrap().iter().map(|row| row["id"].as_str().unwrap()).eq(IDS));
    folder.pipe(&solved.out, "verify jobs.csv -").prints("throughput 8");
}

#[test]
fn a_terminal_and_a_picture_show_ids_as_text() {
    let folder = folder();
    folder.run("solve jobs.csv --gantt plan.svg").prints("\n@x\\ny ");
    let picture = folder.read("plan.svg");
    assert!(picture.contains("&lt;b&gt;&amp;") && !picture.contains("<b>"));
}

#[cfg(unix)]
#[test]
fn odd_file_names_work_as_inputs_and_outputs() {
    let folder = folder();
    for name in &IDS[..4] {
        folder.write(name, super::JOBS);
        folder.run(&format!("solve {name} -o {name}.csv")).prints("2 of 3");
        folder.run(&format!("verify {name} {name}.csv")).prints("throughput 2");
    }
}
