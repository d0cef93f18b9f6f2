use std::fmt;
use std::str::FromStr;

use crate::digest::number_from;

/// Part `index` of `count` of a grid, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

const MAX_SHARDS: usize = 1_000_000;

impl Shard {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    pub fn new(index: usize, count: usize) -> Result<Self, String> {
        if !(1..=count).contains(&index) || count > MAX_SHARDS {
            return Err(format!(
                "a shard is I/N with 1 ≤ I ≤ N ≤ {MAX_SHARDS}, as in 1/3; shards count from 1"
            ));
        }
        Ok(Self { index, count })
    }

    /// The positions of this shard's instances among `total`, in increasing order.
    ///
    /// Instances are in order of size, and each hand of `count` neighbours gives one to every
    /// shard. The hand is turned by a hash: dealt in step, an axis with `count` values would send
    /// its hardest value to one shard every time.
    pub fn positions(self, total: usize) -> impl Iterator<Item = usize> + Send {
        (0..total.div_ceil(self.count))
            .map(move |hand| hand * self.count + (self.index - 1 + turn(hand, self.count)) % self.count)
            .filter(move |&position| position < total)
    }

    /// The one of `count` shards that has the instance at `position`.
    pub fn holding(position: usize, count: usize) -> Self {
        Self { index: (position + count - turn(position / count, count)) % count + 1, count }
    }

    /// `I/N`, or `None` for the whole grid.
    pub fn name(self) -> Option<String> {
        (self != Self::WHOLE).then(|| self.to_string())
    }
}

fn turn(hand: usize, count: usize) -> usize {
    (number_from(&hand.to_string()) % count as u64) as usize
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (index, count) = text.split_once('/').unwrap_or_default();
        Self::new(index.trim().parse().unwrap_or(0), count.trim().parse().unwrap_or(0))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn deal(total: usize, count: usize) -> Vec<Vec<usize>> {
        (1..=count).map(|index| Shard { index, count }.positions(total).collect()).collect()
    }

    #[test]
    fn shards_part_the_grid_and_each_stretch_of_it_evenly() {
        for (total, count) in [(0, 3), (2, 5), (240, 1), (240, 7), (1001, 16)] {
            let shards = deal(total, count);
            for (index, shard) in (1..).zip(&shards) {
                assert!(shard.iter().all(|&position| Shard::holding(position, count).index == index));
            }
            let mut all = shards.concat();
            all.sort_unstable();
            assert_eq!(all, (0..total).collect::<Vec<_>>());
            let largest = shards.iter().map(|shard| shard.iter().filter(|&&i| i >= total * 3 / 4).count());
            assert!(largest.clone().max().unwrap() - largest.min().unwrap() <= 2);
        }
    }

    #[test]
    fn an_axis_as_long_as_the_number_of_shards_is_spread_too() {
        for shard in deal(900, 3) {
            assert!((75..125).contains(&shard.iter().filter(|&&position| position % 3 == 2).count()));
        }
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!("3/3".parse(), Ok(Shard { index: 3, count: 3 }));
        for text in ["0/3", "4/3", "1/0", "1", "a/b", "-1/2", "1/2/3", "1/99999999999"] {
            assert!(text.parse::<Shard>().is_err(), "{text}");
        }
    }
}
