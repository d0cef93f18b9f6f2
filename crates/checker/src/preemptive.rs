//! Lemmas 11 and 12: on one machine, the jobs that run overfill no interval of time.

use crate::part::Task;
use crate::prices::sums_from;
use crate::{Int, Memory, Part, Result, Words};

/// The scaled value of the jobs taken, and for each start of an interval, when they can be done.
type State = (Int, Vec<Int>);

pub struct Intervals {
    /// Each one's start, end and price.
    list: Vec<[Int; 3]>,
    /// Their starts and 0, rising, each once.
    starts: Vec<Int>,
    /// The tasks by deadline, each with its scaled value, and the sum of the surpluses from each on.
    tasks: Vec<(Task, Int)>,
    surplus_from: Vec<Int>,
}

impl Intervals {
    pub fn read(part: &Part, words: &mut Words) -> Result<Self> {
        require!(part.ready.len() == 1, "intervals prove a bound only for one machine");
        let mut tasks: Vec<_> = part.tasks.iter().map(|&task| (task, part.values[task.job])).collect();
        tasks.sort_by_key(|(task, _)| task.deadline());
        // A job counts once for each of its tasks here, so the limit on the total value is not enough.
        let total = tasks.iter().fold(0, |sum: Int, &(_, value)| sum.saturating_add(value));
        require!(total < 1 << 124, "the scale is too large for so many tasks");
        let (mut list, mut starts, mut worth) = (Vec::new(), vec![0], 0);
        while !words.take(".")? {
            let [start, end, price] = [words.number()?, words.number()?, words.number()?];
            worth += price * (end - start);
            require!(start < end && worth < 1 << 63, "an interval is empty, or the prices are too high");
            require!(list.len() < 256, "there are more than 256 intervals");
            list.push([start, end, price]);
            starts.push(start);
        }
        starts.sort_unstable();
        starts.dedup();
        let surplus = tasks.iter().map(|(task, value)| {
            let around = list.iter().filter(|i| i[0] <= task.release && task.deadline() <= i[1]);
            (value - around.map(|i| i[2] * task.size).sum::<Int>()).max(0)
        });
        Ok(Self { surplus_from: sums_from(surplus.collect()), list, starts, tasks })
    }

    pub fn root(&self) -> State {
        (0, self.starts.clone())
    }

    /// Lemma 11: the most that a state can end with, once `decided` tasks are taken or left.
    pub fn bound(&self, (gain, times): &State, decided: usize) -> Int {
        let due = self.tasks.get(decided).map_or(Int::MAX, |(next, _)| next.deadline());
        let left = |&[start, end, price]: &[Int; 3]| price * (end - times[self.place(start)]).max(0);
        gain + self.surplus_from[decided] + self.list.iter().filter(|i| i[1] >= due).map(left).sum::<Int>()
    }

    /// Choice 1 for the task of this rank, if it exists.
    fn taking(&self, (gain, times): &State, rank: usize) -> Option<State> {
        let (task, value) = self.tasks[rank];
        let own = self.place(task.release);
        let later = |(k, &time): (usize, &Int)| (times[k.min(own)] + task.size).max(time);
        (times[own] <= task.latest).then(|| (gain + value, times.iter().enumerate().map(later).collect()))
    }

    /// The last start up to `time`.
    fn place(&self, time: Int) -> usize {
        self.starts.partition_point(|&start| start <= time) - 1
    }

    /// Lemma 12: confirms that every schedule has less value than `target`. Returns false if the
    /// certificate gives the attempt up.
    pub fn all_below(&self, target: Int, words: &mut Words, cap: Memory) -> Result<bool> {
        let (mut layer, bytes) = (vec![self.root()], 64 + size_of::<Int>() * self.starts.len() / 2);
        for rank in 0..self.tasks.len() {
            if layer.is_empty() || words.take("abandoned")? {
                return Ok(layer.is_empty());
            }
            words.expect("layer")?;
            let (mut next, mut dominated, mut memory) = (Vec::new(), Vec::new(), cap);
            memory.take(layer.len() * bytes)?;
            for state in layer {
                let taken = self.taking(&state, rank).map(|child| ("1", child));
                for (choice, child) in [("0", state)].into_iter().chain(taken) {
                    if words.take(choice)? {
                        memory.take(bytes)?;
                        match words.take(">")? {
                            true => dominated.push((child, words.index("state", usize::MAX)?, words.line)),
                            false => next.push(child),
                        }
                    } else {
                        let bound = self.bound(&child, rank + 1);
                        require!(bound < target, "choice {choice} is left out, and the prices allow it");
                    }
                }
                words.expect(".")?;
            }
            for ((gain, times), by, line) in dominated {
                let beats = |by: &State| by.0 >= gain && by.1.iter().zip(&times).all(|(a, b)| a <= b);
                require!(next.get(by).is_some_and(beats), "state {by} does not dominate that of line {line}");
            }
            layer = next;
        }
        require!(layer.is_empty(), "a set of jobs is left after the last task");
        Ok(true)
    }
}

#[cfg(test)]
mod tests;
