use num_bigint::BigUint;

use super::PTAS;
use crate::{Halt, Options, Outcome, SolveError, Solver, Stop, Traits};
use model::{Instance, Job, Speed, Time};

/// Powers of the speed are held with this many binary places. The exponent can pass 10⁷, which is
/// too much for exact fractions, and doubles cannot tell sizes apart above 2⁵³.
const PLACES: u32 = 256;
const WORK_PER_PRODUCT: u64 = 25;
const WORK_PER_JOB: u64 = 10;

/// The corollary of Theorem 1: `ptas` on sizes rounded to powers of the speed, 1 + δ.
///
/// Sizes are rounded down, so the optimum cannot fall, and a bound on the rounded instance is one
/// on the given instance at normal speed. On the faster machine each job fits in its rounded size.
pub(crate) struct Bicriteria;

impl Solver for Bicriteria {
    fn name(&self) -> &str {
        "bicriteria"
    }

    fn solve(&self, instance: &Instance, options: &Options, stop: &mut Stop) -> Result<Outcome, SolveError> {
        if options.speed == Speed::NORMAL {
            return Err(SolveError::Usage(
                "bicriteria needs faster machines\n  give a speed above 1, such as --speed 1.1".into(),
            ));
        }
        match rounded_instance(instance, options.speed, stop) {
            Ok(rounded) => {
                // Counted first: it sorts, which must not happen after the time limit.
                let sizes = rounded.sizes().len();
                Ok(PTAS.solve(&rounded, options, stop)?.detail("rounded_sizes", sizes))
            }
            Err(halt) => {
                let certified = options.lambda.is_none().then_some(false);
                Ok(Outcome { halt: Some(halt), certified, ..Outcome::default() })
            }
        }
    }

    fn traits(&self) -> Traits {
        Traits { speed: true, ..PTAS.traits() }
    }

    fn guarantee(&self, machines: usize, options: &Options) -> Option<f64> {
        PTAS.guarantee(machines, options)
    }
}

/// The instance with each size p replaced by ⌈speed^k⌉, for the largest k with speed^k ≤ p.
pub fn rounded_instance(instance: &Instance, speed: Speed, stop: &mut Stop) -> Result<Instance, Halt> {
    let powers = Powers::new(speed);
    // The least size of each class that occurs, and what the class is rounded to.
    let mut classes: Vec<(Time, Time)> = vec![(0, 0)];
    let mut next_class = 1;
    for size in instance.sizes() {
        stop.spend(1)?;
        if i128::from(size) >= next_class {
            stop.spend(WORK_PER_PRODUCT * powers.squares.len() as u64)?;
            let rounded = powers.round_down(size);
            classes.push((size, rounded.0));
            next_class = rounded.1;
        }
    }
    let round = |job: &Job| {
        stop.spend(WORK_PER_JOB)?;
        let class = classes.partition_point(|&(least, _)| least <= job.processing) - 1;
        Ok(Job::new(job.release, job.deadline, classes[class].1))
    };
    let jobs = instance.jobs().iter().map(round).collect::<Result<_, Halt>>()?;
    Ok(Instance::new(jobs, instance.machines()).expect("smaller sizes break no limit"))
}

/// speed, speed², speed⁴, … in fixed point, until one is above every size.
struct Powers {
    squares: Vec<BigUint>,
}

impl Powers {
    /// Takes a speed above 1.
    fn new(speed: Speed) -> Self {
        let (numerator, denominator) = speed.fraction();
        let first = (BigUint::from(numerator) << PLACES) / denominator;
        let square = |x: &BigUint| (x.bits() <= u64::from(PLACES + Time::BITS)).then(|| (x * x) >> PLACES);
        Self { squares: std::iter::successors(Some(first), square).take(64).collect() }
    }

    /// ⌈speed^k⌉ and ⌈speed^(k+1)⌉ for the largest k with speed^k ≤ size. Products are rounded down,
    /// so a size below the second is less than the speed times the first.
    fn round_down(&self, size: Time) -> (Time, i128) {
        let one = BigUint::from(1_u8) << PLACES;
        let limit = &one * size.unsigned_abs();
        let mut power = one.clone();
        for square in self.squares.iter().rev() {
            let product = (&power * square) >> PLACES;
            if product <= limit {
                power = product;
            }
        }
        let ceiling = |x: &BigUint| i128::try_from((x + &one - 1_u8) >> PLACES).unwrap_or(i128::MAX);
        (ceiling(&power) as Time, ceiling(&((&power * &self.squares[0]) >> PLACES)))
    }
}
