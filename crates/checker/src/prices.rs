//! Lemma 6: prices μ and a function L bound what any machines can still gain.

use std::collections::BinaryHeap;

use crate::{Int, Memory, Part, Result, Words};

pub struct Prices {
    /// μ for each job. None is negative.
    pub price: Vec<Int>,
    /// L falls at each of these times, which rise. From `falls[k - 1]` until `falls[k]` it is `levels[k]`.
    falls: Vec<Int>,
    levels: Vec<Int>,
    /// The jobs' last starts, rising, and the sum of the prices from each on.
    last_starts: Vec<Int>,
    price_from: Vec<Int>,
}

/// The sum of `terms[k..]` for each k up to their number.
pub fn sums_from(mut terms: Vec<Int>) -> Vec<Int> {
    terms.push(0);
    for k in (1..terms.len()).rev() {
        terms[k - 1] += terms[k];
    }
    terms
}

impl Prices {
    /// L is given by its falls, so it never rises and ends at 0.
    pub fn read(part: &Part, words: &mut Words, memory: &mut Memory) -> Result<Self> {
        words.expect("prices")?;
        let price = part.values.iter().map(|_| words.number()).collect::<Result<Vec<Int>>>()?;
        words.expect("steps")?;
        let (mut falls, mut heights) = (Vec::new(), Vec::new());
        while !words.take(".")? {
            memory.take(2 * size_of::<Int>())?;
            falls.push(falls.last().unwrap_or(&0) + words.number()?);
            heights.push(words.number()?);
        }
        let mut jobs: Vec<(Int, Int)> = part.last_start.iter().copied().zip(price.iter().copied()).collect();
        jobs.sort_unstable();
        let (last_starts, in_order) = jobs.into_iter().unzip();
        let prices =
            Self { price, falls, levels: sums_from(heights), last_starts, price_from: sums_from(in_order) };
        require!(prices.levels[0] < 1 << 63, "L must stay below 2^63");
        prices.confirm(part).map(|()| prices)
    }

    /// The number of falls up to `time`, which is at least `known`.
    fn step(&self, known: usize, time: Int) -> usize {
        let later = &self.falls[known..];
        // A sweep mostly moves on by a step or two.
        let near = if later.get(4).is_some_and(|&fall| fall > time) { &later[..4] } else { later };
        known + near.partition_point(|&fall| fall <= time)
    }

    /// Confirms that L(t) ≥ value − μ + L(t + size) at every start t of every task.
    ///
    /// While L(t) stays level the right side can only fall. So for each size it is enough to look at each
    /// release and at the first start after each fall, and there at the open task that is worth most.
    fn confirm(&self, part: &Part) -> Result<()> {
        let worth = |job: usize| part.values[job] - self.price[job];
        let mut tasks: Vec<_> = part.tasks.iter().filter(|task| worth(task.job) > 0).collect();
        tasks.sort_by_key(|task| task.size);
        for alike in tasks.chunk_by(|a, b| a.size == b.size) {
            let (size, mut coming, mut open) = (alike[0].size, alike.iter().peekable(), BinaryHeap::new());
            let (mut time, mut at_start, mut at_end) = (alike[0].release, 0, 0);
            while time < Int::MAX {
                while let Some(task) = coming.next_if(|task| task.release <= time) {
                    open.push((worth(task.job), task.latest));
                }
                while open.peek().is_some_and(|&(_, latest)| latest < time) {
                    open.pop();
                }
                let mut next = coming.peek().map_or(Int::MAX, |task| task.release);
                if let Some(&(worth, _)) = open.peek() {
                    (at_start, at_end) = (self.step(at_start, time), self.step(at_end, time + size));
                    let fall = self.levels[at_start] - self.levels[at_end];
                    require!(
                        fall >= worth,
                        "L falls by {fall} from time {time}, where a job is worth {worth}"
                    );
                    if let Some(&fall) = self.falls.get(at_start) {
                        next = next.min(part.breaks.earliest(fall, size));
                    }
                }
                time = next;
            }
        }
        Ok(())
    }

    /// The most that machines free from the rising times `free` can gain without the jobs `used`.
    /// These are distinct, and none has its last start before `free[0]`.
    pub fn bound(&self, free: &[Int], used: &[u32]) -> Int {
        let alive = self.price_from[self.last_starts.partition_point(|&last| last < free[0])];
        let spent: Int = used.iter().map(|&job| self.price[job as usize]).sum();
        alive - spent + free.iter().map(|&time| self.levels[self.step(0, time)]).sum::<Int>()
    }
}
