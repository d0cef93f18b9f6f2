use super::grid::MAX_LAMBDA;

const DECIMALS: usize = 18;
const ONE: u128 = 10_u128.pow(DECIMALS as u32);

/// The user's ε as the decimal that they wrote, so that 7 of 10 keeps 1 − 0.3 and no promise rests
/// on floating point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Accuracy(u128);

impl Accuracy {
    /// Nothing may be lost.
    pub const EXACT: Self = Self(0);

    /// Takes an ε from 0 up to 1. Decimals past the 18th are cut, which only asks for more.
    pub fn new(eps: f64) -> Self {
        let text = eps.to_string();
        let decimals = text.split_once('.').map_or("", |(_, decimals)| decimals);
        let digits = decimals.bytes().chain(std::iter::repeat(b'0')).take(DECIMALS);
        Self(digits.fold(0, |value, digit| 10 * value + u128::from(digit - b'0')))
    }

    /// The largest optimum of which `throughput` keeps 1 − ε.
    pub fn covers(self, throughput: usize) -> usize {
        usize::try_from(throughput as u128 * ONE / (ONE - self.0)).unwrap_or(usize::MAX)
    }

    /// Theorem 1's λ = ⌈c/ε⌉ for c distinct sizes.
    pub fn lambda(self, sizes: usize) -> u64 {
        (sizes as u128 * ONE).div_ceil(self.0.max(1)).clamp(2, MAX_LAMBDA.into()) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eps_is_the_decimal_and_not_its_nearest_double() {
        assert_eq!([6, 7, 8].map(|throughput| Accuracy::new(0.3).covers(throughput)), [8, 10, 11]);
        assert_eq!(Accuracy::new(0.3).lambda(3), 10);
    }

    #[test]
    fn the_inner_eps_is_the_users_divided_by_c() {
        assert_eq!([1, 2, 4].map(|sizes| Accuracy::new(0.2).lambda(sizes)), [5, 10, 20]);
    }

    #[test]
    fn an_extreme_eps_does_not_overflow() {
        let (tiny, huge) = (Accuracy::new(f64::MIN_POSITIVE), Accuracy::new(1.0 - f64::EPSILON));
        assert_eq!((tiny.covers(10_000_000), tiny.lambda(10_000_000)), (10_000_000, MAX_LAMBDA));
        assert_eq!((huge.covers(0), huge.covers(10_000_000), huge.lambda(0)), (0, usize::MAX, 2));
    }
}
