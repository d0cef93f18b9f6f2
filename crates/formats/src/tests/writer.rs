//! Writes a random instance in a random form. It shares no code with the readers.

use jiff::SignedDuration;
use jiff::civil::date;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A file, and what reading it must give.
pub(super) struct Sample {
    pub bytes: Vec<u8>,
    pub flags: Vec<String>,
    pub ids: Vec<String>,
    /// Release, deadline and size, in thousandths of the unit or of a second.
    pub jobs: Vec<[i128; 3]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Point,
    Comma,
    Exponent,
    Grouped,
    Date,
}

const IDS: [&str; 14] = [
    "=1+1",
    "<b>&",
    "a,\"b\"",
    "50%_x",
    "#3",
    "'=x",
    "-",
    "é ü",
    "two\nlines",
    "a;b\tc",
    "007",
    "2",
    "r",
    "//",
];
const NAMES: [&[&str]; 4] = [
    &["id", "Job ID", "JOB"],
    &["r", "release", "Release Time", "release_date", "ARRIVAL", "ready"],
    &["d", "deadline", "Due", "due date", "dueDate"],
    &["p", "processing", "Processing Time", "duration", "size", "Length"],
];

pub(super) fn sample(seed: u64) -> Sample {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let style =
        *[Style::Point, Style::Comma, Style::Exponent, Style::Grouped, Style::Date].choose(rng).unwrap();
    let origin: i128 = match style {
        Style::Date => 1_700_000_000_000,
        _ => *[0, -5_000_000, 1_700_000_000_000_000_000_000].choose(rng).unwrap(),
    };
    let (count, step) = (rng.random_range(1..8), *[1, 250, 1000].choose(rng).unwrap());
    let mut draw = || step * rng.random_range(0..5_000_i128);
    let jobs: Vec<[i128; 3]> = (0..count).map(|_| [origin + draw(), origin + draw(), draw()]).collect();

    let (mut ids, mut fields) = (IDS.map(String::from).to_vec(), vec![0, 1, 2, 3]);
    ids.shuffle(rng);
    ids.truncate(count);
    if rng.random_bool(0.3) {
        (ids, fields) = ((1..=count).map(|number| number.to_string()).collect(), vec![1, 2, 3]);
    }
    fields.shuffle(rng);
    let cell = |job: usize, field: usize| match field {
        0 => ids[job].clone(),
        _ => spell(jobs[job][field - 1], style, field == 3),
    };
    let rows: Vec<Vec<String>> =
        (0..count).map(|job| fields.iter().map(|&field| cell(job, field)).collect()).collect();
    let header: Vec<String> =
        fields.iter().map(|&field| NAMES[field].choose(rng).unwrap().to_string()).collect();

    let mut flags = vec![format!("--decimal-mark={}", if style == Style::Comma { "comma" } else { "point" })];
    let text = match rng.random_range(0..5) {
        0 => json(&header, &rows),
        1 => {
            let letters: Vec<&str> = fields.iter().map(|&field| NAMES[field][0]).collect();
            flags.push(format!("--columns={}", letters.join(",")));
            table(rng, &count.to_string(), rows)
        }
        _ => {
            let title = *["", "Jobs, week 12", "# a comment"].choose(rng).unwrap();
            table(rng, title, [header].into_iter().chain(rows).collect())
        }
    };
    Sample { bytes: encode(rng, &text), flags, ids, jobs }
}

fn spell(thousandths: i128, style: Style, is_size: bool) -> String {
    let sign = if thousandths < 0 { "-" } else { "" };
    let (whole, rest) = (thousandths.abs() / 1000, thousandths.abs() % 1000);
    match style {
        Style::Point => format!("{sign}{whole}.{rest:03}"),
        Style::Comma => format!("{sign}{whole},{rest:03}"),
        Style::Exponent => format!("{thousandths}e-3"),
        Style::Grouped => {
            let digits = whole.to_string();
            let groups: Vec<&str> =
                digits.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap()).collect();
            format!("{sign}{}.{rest:03}", groups.join(","))
        }
        Style::Date if is_size => {
            format!("{}:{:02}:{:02}.{rest:03}", whole / 3600, whole / 60 % 60, whole % 60)
        }
        Style::Date => {
            (date(1970, 1, 1).at(0, 0, 0, 0) + SignedDuration::from_millis(thousandths as i64)).to_string()
        }
    }
}

fn json(header: &[String], rows: &[Vec<String>]) -> String {
    let object =
        |row: &Vec<String>| header.iter().cloned().zip(row.iter().map(|cell| cell.as_str().into())).collect();
    serde_json::to_string_pretty(&rows.iter().map(object).collect::<Vec<serde_json::Map<_, _>>>()).unwrap()
}

fn table(rng: &mut ChaCha8Rng, title: &str, rows: Vec<Vec<String>>) -> String {
    let separator = *[",", ";", "\t", " ", ", ", "   "].choose(rng).unwrap();
    let (quote_all, trailing) = (rng.random_bool(0.2), if rng.random_bool(0.2) { separator } else { "" });
    let quote = |cell: &String| {
        let must = cell.contains(['"', '\n', '\t', '#', '/']) || cell.contains(&separator[..1]);
        if must || quote_all { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.clone() }
    };
    let mut text = format!("{title}\n");
    for row in rows {
        text += &row.iter().map(quote).collect::<Vec<_>>().join(separator);
        text += trailing;
        text += ["\n", "\n", "\n\n", "\n# note\n"].choose(rng).unwrap();
    }
    text.replace('\n', ["\n", "\r\n", "\r"].choose(rng).unwrap())
}

fn encode(rng: &mut ChaCha8Rng, text: &str) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    match rng.random_range(0..6) {
        0 => marked.into_bytes(),
        1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        3 if !text.starts_with('[') => encoding_rs::WINDOWS_1252.encode(text).0.into(),
        _ => text.into(),
    }
}
