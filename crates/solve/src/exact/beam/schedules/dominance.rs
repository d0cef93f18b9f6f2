//! When one state of a layer makes another needless.

use model::Time;

use super::bits::{first_from, for_each_falling};
use super::frame::Frame;
use super::layer::Layer;

/// Tests whether state `a` can follow every continuation of state `b` and end with as much value.
///
/// None of its machines may fall free later. A job that only `a` has used, and `b` could still start,
/// may have a *partner* of its kind that only `b` has used and that can start as late. Used jobs are
/// released, so `a` can run the partner wherever `b` runs the job. What `a` has gained beyond `b`
/// must cover what such jobs are worth beyond their partners.
#[derive(Default)]
pub struct Dominance {
    /// The values of the partners that are left.
    partners: Vec<i64>,
}

impl Dominance {
    #[inline]
    pub fn holds(&mut self, frame: &Frame, layer: &Layer, uniform: bool, a: usize, b: usize) -> bool {
        let lead = if uniform { 0 } else { layer.heads[a].gained - layer.heads[b].gained };
        if lead < 0 || layer.free(a).iter().zip(layer.free(b)).any(|(a, b)| a > b) {
            return false;
        }
        let (now, a, b) = (layer.free(b)[0], layer.used(a), layer.used(b));
        if uniform { all_have_partners(frame, now, a, b) } else { self.lead_covers(frame, now, a, b, lead) }
    }

    /// Within a kind, the job that can start last picks first, and takes the least partner that is
    /// worth as much, or else the best.
    fn lead_covers(&mut self, frame: &Frame, now: Time, a: &[u64], b: &[u64], mut lead: i64) -> bool {
        let mut from = 0;
        while let Some(first) = first_from(a, b, from) {
            let slot = &frame.slots[first as usize];
            from = if slot.task.latest < now { first + 1 } else { slot.kind_end };
            if slot.task.latest < now {
                continue;
            }
            self.partners.clear();
            let words = first as usize / 64..slot.kind_end.div_ceil(64) as usize;
            for_each_falling(words.clone().map(|word| a[word] ^ b[word]), |bit| {
                let bit = bit + 64 * words.start as u32;
                if !(first..slot.kind_end).contains(&bit) {
                    return;
                }
                let value = frame.slots[bit as usize].value;
                if super::bits::has(b, bit) {
                    self.partners.push(value);
                    return;
                }
                let fit = |&at: &usize| ((value - self.partners[at]).max(0), self.partners[at]);
                let partner = (0..self.partners.len()).min_by_key(fit);
                lead -= (value - partner.map_or(0, |at| self.partners.swap_remove(at))).max(0);
            });
            if lead < 0 {
                return false;
            }
        }
        true
    }
}

/// With one value for all jobs, the states of a layer have gained the same.
#[inline]
fn all_have_partners(frame: &Frame, now: Time, a: &[u64], b: &[u64]) -> bool {
    let (mut from, mut partners_from) = (0, 0);
    while let Some(bit) = first_from(a, b, from) {
        from = bit + 1;
        let slot = &frame.slots[bit as usize];
        if slot.task.latest >= now {
            match first_from(b, a, partners_from.max(bit)) {
                Some(partner) if partner < slot.kind_end => partners_from = partner + 1,
                _ => return false,
            }
        }
    }
    true
}
