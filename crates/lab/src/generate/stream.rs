use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// Each kind of choice has its own stream. With one seed, a change of one parameter then changes
/// only the choices that depend on it, which makes comparisons along a parameter paired.
#[derive(Clone, Copy)]
pub(super) enum Stream {
    Sizes = 0,
    Assignment = 1,
    Stretches = 2,
    Places = 3,
    Order = 4,
    Weights = 5,
    Windows = 6,
}

impl Stream {
    pub fn of(self, seed: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(self as u64);
        rng
    }
}
