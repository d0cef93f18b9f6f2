//! Wilcoxon's signed-rank test, two-sided, and Holm's correction for making many tests.
//!
//! Differences of 0 are dropped first. The p-value is then that of SciPy's `wilcoxon` with its
//! defaults. SciPy counts the zeros when it chooses between the exact and the normal distribution, and
//! so calls four wins among twenty ties significant. Here they are not counted.
//!
//! - F. Wilcoxon, "Individual comparisons by ranking methods", 1945.
//! - S. Holm, "A simple sequentially rejective multiple test procedure", 1979.

/// The most differences for the exact distribution: if no two have one size, and if some have.
const MOST_EXACT: usize = 50;
const MOST_EXACT_WITH_TIES: usize = 13;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test {
    pub p: f64,
    /// Whether the positive differences have the greater sum of ranks.
    pub positive: bool,
}

pub fn test(differences: impl Iterator<Item = f64>) -> Test {
    let differences = Vec::from_iter(differences.filter(|&difference| difference != 0.0));
    let ranks = ranks(&Vec::from_iter(differences.iter().map(|difference| difference.abs())));
    let above: f64 = ranks.iter().zip(&differences).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0).sum();
    let (count, n) = (ranks.len(), ranks.len() as f64);
    let (mean, squares) = (n * (n + 1.0) / 4.0, ranks.iter().map(|rank| rank * rank).sum::<f64>());
    // Sharing a rank lowers the sum of the squares.
    let has_ties = squares < n * (n + 1.0) * (2.0 * n + 1.0) / 6.0;
    let p = if count <= if has_ties { MOST_EXACT_WITH_TIES } else { MOST_EXACT } {
        2.0 * chance_of_at_most(above.min(2.0 * mean - above), &ranks)
    } else {
        normal_tails((above - mean).abs() / (squares / 4.0).sqrt())
    };
    Test { p: p.min(1.0), positive: above > mean }
}

/// The rank of each value, from 1 for the least. Equal values share the mean of their ranks.
pub fn ranks(values: &[f64]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..values.len());
    order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut ranks, mut before) = (vec![0.0; values.len()], 0);
    for equal in order.chunk_by(|&a, &b| values[a] == values[b]) {
        equal.iter().for_each(|&index| ranks[index] = before as f64 + (equal.len() + 1) as f64 / 2.0);
        before += equal.len();
    }
    ranks
}

/// The chance that the ranks which win a toss each add up to `sum` or less. Ranks are counted in halves.
fn chance_of_at_most(sum: f64, ranks: &[f64]) -> f64 {
    let mut ways = vec![0.0; (2.0 * sum) as usize + 1];
    ways[0] = 1.0;
    for halves in ranks.iter().map(|rank| (2.0 * rank) as usize) {
        (halves..ways.len()).rev().for_each(|total| ways[total] += ways[total - halves]);
    }
    ways.iter().sum::<f64>() / 2f64.powi(ranks.len() as i32)
}

/// The chance that a standard normal value is further than `z` from 0: by a power series near the
/// middle, and by Laplace's continued fraction in the tails.
fn normal_tails(z: f64) -> f64 {
    let density = (-z * z / 2.0).exp() / std::f64::consts::TAU.sqrt();
    if z < 3.0 {
        1.0 - 2.0 * density * z * (1..60).rev().fold(1.0, |sum, k| 1.0 + sum * z * z / f64::from(2 * k + 1))
    } else {
        2.0 * density / (1..100).rev().fold(z, |rest, k| z + f64::from(k) / rest)
    }
}

/// The adjusted p-values, as if they were among `tests` in all and the others were 1.
pub fn holm(p_values: &[f64], tests: usize) -> Vec<f64> {
    let mut order = Vec::from_iter(0..p_values.len());
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut highest) = (vec![0.0; p_values.len()], 0.0_f64);
    for (before, index) in order.into_iter().enumerate() {
        highest = highest.max((tests - before) as f64 * p_values[index]);
        adjusted[index] = highest.min(1.0);
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `expected` is `scipy.stats.wilcoxon(d[d != 0]).pvalue` of SciPy 1.17.1.
    #[track_caller]
    fn assert_p(differences: impl IntoIterator<Item = i32> + Clone, expected: f64) {
        for sign in [1, -1] {
            let p = test(differences.clone().into_iter().map(|difference| f64::from(sign * difference))).p;
            assert!((p / expected - 1.0).abs() < 1e-9, "{p}");
        }
    }

    fn every_third_negative(count: i32) -> impl Iterator<Item = i32> + Clone {
        (1..=count).map(|k| if k % 3 == 0 { -k } else { k })
    }

    #[test]
    fn exact_p_values_are_scipys() {
        assert_p([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75], 0.041259765625);
        assert_p(1..=5, 0.0625);
        assert_p(1..=6, 0.03125);
        assert_p([1, -2, -3, 4], 1.0);
        assert_p(every_third_negative(50), 0.02616696817119646);
    }

    #[test]
    fn exact_p_values_with_ties_and_zeros_are_scipys() {
        assert_p([1, 1, 2, 2, 2, -1, 3, 4, -2, 5], 0.046875);
        assert_p([0, 0, 1, 2, 3, -4, 5, 6, 7, 0], 0.109375);
        assert_p([0, 1, 1, 1, 0, 2, -1, 2, 3, 3], 0.0390625);
    }

    #[test]
    fn approximate_p_values_are_scipys() {
        assert_p(every_third_negative(51), 0.055852182035584695);
        assert_p([1, 1, 2, 2, 2, -1, 3, 4, -2, 5, 1, 1, 3, -3], 0.04969549573636788);
        assert_p((1..=200).map(|k| (7 * k * k + 3 * k) % 11 - 4), 0.6754469027790215);
        assert_p([1; 100], 1.523970604832094e-23);
        for (z, expected) in [(2.9, 0.003731626600768075), (3.1, 0.0019352064264367126)] {
            assert!((normal_tails(z) / expected - 1.0).abs() < 1e-9);
        }
    }

    #[test]
    fn ties_between_two_algorithms_are_no_evidence() {
        assert_p((0..24).map(|k| i32::from(k < 4)), 0.125);
        assert_p([0; 30], 1.0);
    }

    #[test]
    fn holm_multiplies_by_the_tests_that_are_left_and_keeps_the_order() {
        assert_eq!(holm(&[0.25, 0.0625, 0.078125, 0.75], 4), [0.5, 0.25, 0.25, 0.75]);
        assert_eq!(holm(&[0.125, 0.75], 3), [0.375, 1.0]);
    }
}
