use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

#[test]
fn blocks_that_touch_or_overlap_become_one() {
    let breaks = Breaks::new(vec![(8, 9), (3, 3), (4, 6), (0, 2), (5, 8)]);
    assert_eq!(breaks.all(), [(0, 2), (4, 9)]);
    assert_eq!(breaks.gaps(1, 12).collect::<Vec<_>>(), [(2, 4), (9, 12)]);
}

#[test]
fn every_question_has_the_answer_of_trying_each_time() {
    for seed in 0..200 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let starts: Vec<Time> = (0..seed % 25).map(|_| rng.random_range(0..80)).collect();
        let list: Vec<_> = starts.into_iter().map(|start| (start, start + rng.random_range(0..4))).collect();
        let is_clear = |from, size| list.iter().all(|&(start, end)| end.min(from + size) <= start.max(from));
        let breaks = Breaks::new(list.clone());
        for time in -2..86 {
            let size = rng.random_range(1..12);
            assert_eq!(Some(breaks.earliest(time, size)), (time..200).find(|&t| is_clear(t, size)), "{seed}");
            assert_eq!(Some(breaks.latest(time, size)), (-99..=time).rfind(|&t| is_clear(t, size)), "{seed}");
            let to = time + rng.random_range(1..60);
            let longest = breaks.gaps(time, to).map(|(from, to)| to - from).max();
            assert_eq!(breaks.longest_gap(time, to), longest.unwrap_or(0), "{seed}");
        }
    }
}

#[test]
fn breaks_may_reach_either_end_of_time() {
    let breaks = Breaks::new(vec![(Time::MIN, -5), (5, Time::MAX)]);
    assert_eq!([10, 11].map(|size| breaks.earliest(Time::MIN, size)), [-5, Time::MAX]);
    assert_eq!([10, 11].map(|size| breaks.latest(Time::MAX - 11, size)), [-5, Time::MIN]);
    assert_eq!(breaks.longest_gap(Time::MIN, Time::MAX), 10);
    assert!(breaks.next_gap(5).is_empty());
}
