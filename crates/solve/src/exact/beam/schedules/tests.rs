use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use model::{Job, Time};

use super::layer::Head;

use super::*;
use crate::exact::presolve::Pieces;

fn dominates(frame: &Frame, layer: &Layer, a: usize, b: usize) -> bool {
    let [uniform, weighted] =
        [true, false].map(|uniform| Dominance::default().holds(frame, layer, uniform, a, b));
    assert_eq!(uniform, weighted);
    uniform
}

/// A frame of 80 jobs in three sizes, and random states on three machines in order of first free time.
fn random_layer(seed: u64, states: usize) -> (Frame, Layer) {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let jobs: Vec<Job> =
        (0..80).map(|_| Job::new(0, rng.random_range(4..300), rng.random_range(1..4))).collect();
    let problem = Pieces::plain(&jobs, 3, &|_| None).split().remove(0);
    let (mut frame, mut layer) = (Frame::new(&problem), Layer::root(&[0; 3]));
    frame.admit(&problem, jobs.len(), &mut layer);
    layer.truncate(0);
    for state in 0..states {
        let now = (100 * state / states) as Time;
        let second = now + rng.random_range(0..90);
        layer.free.extend([now, second, second + rng.random_range(0..90)]);
        let mut used = vec![0; layer.words];
        for (slot, bit) in frame.slots.iter().zip(0..) {
            bits::put(&mut used, bit, slot.task.latest >= now && rng.random_ratio(1, 2 + seed as u32 % 12));
        }
        layer.used.extend(used);
        layer.heads.push(Head::default());
    }
    (frame, layer)
}

#[test]
fn dominance_means_no_more_jobs_used_of_any_size_from_any_time_on() {
    let mut found = 0;
    for seed in 0..12 {
        let (frame, layer) = random_layer(seed, 60);
        // Jobs with one latest start are told apart by their bits, which can only lose a pairing.
        let used_from = |state, bit: u32| {
            (bit..frame.slots[bit as usize].kind_end).filter(|&b| bits::has(layer.used(state), b)).count()
        };
        for (a, b) in (0..60).flat_map(|a| (0..60).map(move |b| (a, b))) {
            let mut alive = (0..80).filter(|&bit| frame.slots[bit as usize].task.latest >= layer.free(b)[0]);
            let expected = (0..3).all(|k| layer.free(a)[k] <= layer.free(b)[k])
                && alive.all(|bit| used_from(a, bit) <= used_from(b, bit));
            assert_eq!(dominates(&frame, &layer, a, b), expected, "{seed}");
            found += usize::from(expected && a != b);
        }
    }
    assert!(found > 100, "only {found} pairs dominate");
}

#[test]
fn the_index_rules_out_most_states_and_none_that_dominates() {
    for seed in 0..12 {
        let (frame, layer) = random_layer(seed, 700);
        let mut index = Index::new(&Default::default());
        index.reset(&frame, 3, &[u64::MAX, u64::from(u16::MAX)], (0, 280), (0, 0));
        let mut tested = 0;
        for state in 0..layer.len() {
            let mut offered = vec![false; state];
            index.find(&frame, &layer, state, &mut 0, |other| std::mem::replace(&mut offered[other], true));
            assert!(
                (0..state).all(|other| offered[other] || !dominates(&frame, &layer, other, state)),
                "{seed}"
            );
            tested += offered.iter().filter(|&&offered| offered).count();
            index.keep();
        }
        assert!(tested < 700 * 700 / 10, "{seed}");
    }
}

#[test]
fn the_beam_keeps_the_best_scores_and_the_best_bound_of_the_rest() {
    for seed in 0..200 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let child = |choice| {
            let (score, bound) = (rng.random_range(0..20), rng.random_range(0..300));
            Child { score, bound, parent: 0, choice, draft: () }
        };
        let mut children: Vec<Child<()>> = (0..60).map(child).collect();
        let mut beam = Beam::new(4, 0, 16);
        beam.target = 100;
        children.iter().for_each(|&child| _ = beam.offer(child));
        beam.narrow();

        children.retain(|child| child.bound >= 100);
        children.sort_by_key(|child| -child.score);
        children[..4].sort_by_key(|child| child.choice);
        assert!(
            beam.children.iter().map(|child| child.choice).eq(children[..4].iter().map(|child| child.choice)),
            "{seed}"
        );
        assert_eq!(Some(beam.cut), children[4..].iter().map(|child| child.bound).max(), "{seed}");
    }
}
