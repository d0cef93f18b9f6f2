//! Cuts a problem into slices of time whose optima, with some prices, add up to a bound.
//!
//! A job whose windows meet several slices is *shared*. Its price is counted once, and
//! each slice may run it for its profit. A run across a cut leaves a stub on either side, and its profit
//! is at most what L falls over those stubs. So each end of a slice offers made-up jobs, *stubs*, that
//! pay as much. Any schedule then gives each slice a schedule, and loses no value by it.

use model::{Time, Weight};

use super::lagrangian::Prices;
use crate::exact::presolve::{Breaks, Class, Piece, Pieces, Problem, Task};

pub struct Slices {
    /// The prices of the shared jobs, and the values of those left out.
    pub shared: i64,
    /// A value of 1 in a slice stands for this much. Values are rounded up to it.
    pub grain: i64,
    pub problems: Vec<Problem>,
}

/// Rising times from 0 to the horizon that part the tasks into about `count` like shares. Each is moved
/// a little, to where few jobs cross it. A job is cheap to share if its price or its profit is near 0.
pub fn choose_cuts(problem: &Problem, prices: &Prices, count: usize) -> Vec<Time> {
    let mut events = Vec::with_capacity(2 * problem.tasks.len());
    for task in &problem.tasks {
        let price = prices.price[task.job as usize];
        let cost = i128::from(price.min(problem.value(task) - price) + problem.unit / 4);
        events.extend([(task.release, cost), (task.deadline(), -cost)]);
    }
    events.sort_unstable();
    let mut crossing = 0;
    for (_, cost) in &mut events {
        crossing += *cost;
        *cost = crossing;
    }
    let leeway = events.len() / count / 4;
    let near = |at: usize| events[at - leeway..=at + leeway].iter().min_by_key(|&&(_, crossing)| crossing);
    let inner = (1..count).filter_map(|k| near(k * events.len() / count)).map(|&(time, _)| time);
    let mut cuts: Vec<Time> = [0].into_iter().chain(inner).chain([problem.horizon]).collect();
    cuts.dedup();
    cuts
}

/// For each job, whether it has next to no profit. On a busy machine such a job is tiny and fits nearly
/// anywhere, so the bound loses little by taking it to be on time, while a beam search would try it in every
/// order.
pub fn negligible_jobs(problem: &Problem, prices: &Prices) -> Vec<bool> {
    let most = prices.typical as i64 / i64::from(problem.settings.negligible_profit_one_in);
    std::iter::zip(&problem.values, &prices.price).map(|(value, price)| value - price <= most).collect()
}

/// The slices that the window of `task` meets.
pub fn met_by(task: &Task, cuts: &[Time]) -> std::ops::Range<usize> {
    cuts.partition_point(|&cut| cut <= task.release) - 1..cuts.partition_point(|&cut| cut < task.deadline())
}

impl Slices {
    /// The problem has one section and no lines, and time runs forwards in it and in the prices.
    /// The jobs `left_out` are taken to be on time.
    pub fn new(problem: &Problem, prices: &Prices, cuts: &[Time], left_out: &[bool]) -> Self {
        let mut tasks: Vec<Vec<&Task>> = vec![Vec::new(); cuts.len() - 1];
        let (mut paid, mut first_met) = (vec![0; problem.jobs()], vec![None; problem.jobs()]);
        for task in &problem.tasks {
            let (met, job) = (met_by(task, cuts), task.job as usize);
            if left_out[job] {
                paid[job] = problem.values[job];
                continue;
            }
            if *first_met[job].get_or_insert(met.start) + 1 < met.end {
                paid[job] = prices.price[job];
            }
            tasks[met].iter_mut().for_each(|tasks| tasks.push(task));
        }
        let value_of = |job: u32| problem.values[job as usize] - paid[job as usize];
        let value = |task: &Task| value_of(task.job);
        // The second term leaves room for the stubs below the limit on the sum of values.
        let grain = (problem.unit / 256).max(1 + (problem.total() >> 40));
        let in_grains = |value: i64| (value as Weight).div_ceil(grain as Weight);

        let mut problems = Vec::new();
        for (mut tasks, (&start, &end)) in tasks.into_iter().zip(cuts.iter().zip(&cuts[1..])) {
            tasks.retain(|task| value(task) > 0);
            let mut jobs: Vec<u32> = tasks.iter().map(|task| task.job).collect();
            jobs.sort_unstable();
            jobs.dedup();
            let piece = |task: &&Task| {
                let job = jobs.partition_point(|&job| job < task.job) as u32;
                let (release, latest) = (task.release.max(start), task.latest.min(end - task.size));
                Piece { class: 0, release, latest, size: task.size, job }
            };
            let mut pieces: Vec<Piece> = tasks.iter().map(piece).collect();
            let mut values: Vec<Weight> = jobs.iter().map(|&job| in_grains(value_of(job))).collect();
            for cut in [start, end] {
                let place = |size: Time| if cut == start { start } else { end - size };
                let crossing = || tasks.iter().filter(|task| task.release < cut && cut < task.deadline());
                let reach =
                    |task: &&Task| if cut == start { task.deadline() - cut } else { cut - task.release };
                let longest = crossing().map(|task| reach(task).min(task.size - 1)).max().unwrap_or(0);
                let most = crossing().map(|task| value(task)).max().unwrap_or(0);
                let pay =
                    |size| most.min(prices.path_from(place(size)) - prices.path_from(place(size) + size));
                for (size, pay) in
                    stubs(longest.min(end - start), most / i64::from(problem.settings.stub_grades), pay)
                {
                    for _ in 0..problem.machines() {
                        let (release, job) = (place(size), values.len() as u32);
                        pieces.push(Piece { class: 0, release, latest: release, size, job });
                        values.push(in_grains(pay));
                    }
                }
            }
            let breaks = Breaks::new(problem.breaks.within(start, end).collect());
            let classes = vec![Class { machines: (0..problem.machines()).collect(), breaks }];
            let settings = problem.settings.clone();
            problems.extend(Pieces { classes, pieces, values, lines: &|_| None, settings }.split());
        }
        Self { shared: paid.iter().sum(), grain, problems }
    }
}

/// Sizes and what each pays. For any size up to `longest`, one that is no longer pays at least `pay` of it,
/// which never falls with the size, and at most `excess` more.
fn stubs(longest: Time, excess: i64, pay: impl Fn(Time) -> i64) -> Vec<(Time, i64)> {
    let first_above = |value: i64| {
        let (mut low, mut high) = (1, longest + 1);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if pay(middle) > value { (low, middle) } else { (middle + 1, high) };
        }
        low
    };
    let (mut stubs, mut size) = (Vec::new(), first_above(0));
    while size <= longest {
        let next = first_above(pay(size) + excess);
        stubs.push((size, pay(next - 1)));
        size = next;
    }
    stubs
}
