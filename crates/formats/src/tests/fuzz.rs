//! Damages valid files at random, and replays what `fuzz/run` has found.

use std::panic::catch_unwind;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::containers::SACCT;
use super::forms::{JSON, LOG};
use super::writer::sample;
use crate::exercise::exercise;

const TEXTS: [&str; 11] = [
    LOG,
    SACCT,
    "id,r,d,p\n,hh:mm,hh:mm,min\na,11 PM,01:00,60\nb,,inf,1-02:00:00\n",
    "2 1 1\n4 0 10 7\n5 2 12 7\n",
    "id;r (h);d (h);p (min)\na;1.000,5;2.000;90\nTotal;1;2.000;90\n",
    "r,d,p\n01/03/2024 8:00 PM,13 Mar 2024,PT1H\n",
    "r,d,p\n9999-12-30T23:00-03:30,99991231T235959Z,1 day 1:00:00\n",
    "# id r d p\n#1 8:00 12:30:00.5 1:30\n",
    "id,machine,start,end\na,0,0,4\nb,1,4.5,9.5\n",
    "machine,start,end\n,1,2.5\n1,3,1e9\n",
    r#"{"schedule": [{"id": "a", "machine": 0, "start": 0.5, "end": 4.5}]}"#,
];
const TOKENS: &str = "\"~,~;~\t~ ~|~\n~\r~#~.~-~:~/~e~E+~0~9~T~Z~é~\u{a0}~\u{feff}~\u{2028}~'~=~[~]~{~}~null~\\u0000~(~)~1e38~e-38~\
    e30~e-30~9223372036854775807~170141183460469231731687303715884105727~000000000000000000001~,000~24:00~+23:59~ min~id~r~d~p~---";

fn damaged(rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = match rng.random_range(0..4) {
        0 => sample(rng.random()).bytes,
        1 => JSON.choose(rng).unwrap().as_bytes().to_vec(),
        _ => TEXTS.choose(rng).unwrap().as_bytes().to_vec(),
    };
    let tokens: Vec<&str> = TOKENS.split('~').collect();
    for _ in 0..rng.random_range(1..4) {
        let start = rng.random_range(0..=bytes.len());
        let end = (start + [0, 0, 1, 2, 12].choose(rng).unwrap()).min(bytes.len());
        let patch = match rng.random_range(0..8) {
            0 => vec![rng.random()],
            1 => Vec::new(),
            2 => bytes[rng.random_range(0..=start)..end].to_vec(),
            _ => tokens.choose(rng).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, patch);
    }
    bytes
}

#[test]
fn no_damaged_file_breaks_a_reader() {
    let (cases, rng) = (2_000, &mut ChaCha8Rng::seed_from_u64(0));
    let mut accepted = 0;
    for _ in 0..cases {
        // Half of the cases have no flags.
        let (bytes, choice) = (damaged(rng), rng.random::<u8>() & [0xe0, 0xff].choose(rng).unwrap());
        accepted += catch_unwind(|| exercise(choice, &bytes))
            .unwrap_or_else(|_| panic!("choice {choice} on \"{}\"", bytes.escape_ascii()));
    }
    assert!(accepted > cases / 50, "only {accepted} files got past the first checks");
}
