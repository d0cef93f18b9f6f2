//! Breaks ties between states by how closely they follow the relaxation's mean solution.
//!
//! With long windows, thousands of states share one bound, and most have run too many or too few
//! jobs of some size for what comes much later. The guide only ranks states; it prunes none.

use model::Time;

use crate::exact::presolve::Problem;

/// Sizes are followed in this many groups.
const GROUPS: usize = 4;
/// Prices are counted in this many parts of a typical value, so that their sums fit `i32`.
const PARTS: f32 = 128.0;

/// For each group of sizes, the sum of the prices of the used jobs that could still start.
pub type Load = [i32; GROUPS];

/// The default one has no opinion.
#[derive(Default)]
pub struct Guide {
    /// For each job, its group and its coarse price.
    weights: Vec<(u8, u8)>,
    /// The mean load in each bucket of 2^shift units of time; while recording, its changes.
    means: Vec<[f32; GROUPS]>,
    shift: u32,
    walks: usize,
    /// The cost of a squared deviation of one part, in fixed point.
    stiffness: f32,
}

impl Guide {
    pub fn new(problem: &Problem, profits: &[i64], typical: f64, walks: usize) -> Self {
        let mut weights = vec![(0, 0); problem.jobs()];
        for task in problem.tasks.iter().filter(|task| problem.single[task.job as usize]) {
            let price = (problem.value(task) - profits[task.job as usize]) as f32 / typical as f32;
            let group = task.size_rank as usize * GROUPS / problem.sizes.len();
            weights[task.job as usize] = (group as u8, (price.min(1.0) * PARTS) as u8);
        }
        let width =
            problem.horizon as u64 / (problem.settings.guide_resolution * profits.len() as u64).min(1 << 20);
        let shift = width.checked_ilog2().map_or(0, |bits| bits + 1);
        Self {
            weights,
            stiffness: problem.settings.guide_stiffness as f32 * typical as f32 / (PARTS * PARTS),
            means: vec![[0.0; GROUPS]; (problem.horizon >> shift) as usize + 2],
            shift,
            walks,
        }
    }

    pub fn record(&mut self, problem: &Problem, starts: &[(u32, Time)]) {
        for &(task, start) in starts {
            let (group, weight) = self.weights[problem.task(task).job as usize];
            self.means[(start >> self.shift) as usize + 1][usize::from(group)] += f32::from(weight);
            self.means[(problem.task(task).latest >> self.shift) as usize + 1][usize::from(group)] -=
                f32::from(weight);
        }
    }

    pub fn finished(mut self) -> Self {
        let mut sums = [0.0; GROUPS];
        for mean in &mut self.means {
            sums = std::array::from_fn(|group| sums[group] + mean[group]);
            *mean = sums.map(|sum| sum / self.walks as f32);
        }
        self
    }

    /// Adds `job` to `load`, or with a `sign` of −1 takes it out.
    #[inline]
    pub fn shift_load(&self, load: &mut Load, job: u32, sign: i32) {
        if let Some(&(group, weight)) = self.weights.get(job as usize) {
            // All of it is written, as a store to one lane would stall the copy that follows.
            let change = sign * i32::from(weight);
            *load = std::array::from_fn(|lane| load[lane] + if lane as u8 == group { change } else { 0 });
        }
    }

    /// What to take off the bound, for ranking, of a state with this load at this time.
    #[inline]
    pub fn penalty(&self, time: Time, load: &Load) -> i64 {
        self.means.get((time >> self.shift) as usize).map_or(0, |mean| {
            let squares =
                std::iter::zip(load, mean).map(|(&load, mean)| (load as f32 - mean) * (load as f32 - mean));
            (self.stiffness * squares.sum::<f32>()) as i64
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.means.as_slice()) + size_of_val(self.weights.as_slice())
    }
}
