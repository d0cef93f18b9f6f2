//! When one state of a layer makes another needless.

use super::bits::first_from;
use super::frame::Frame;
use super::layer::Layer;

/// Whether state `a` can follow every continuation of state `b`: none of its machines falls free
/// later, and each job that only `a` has used, and `b` could still start, has a partner of its size
/// that only `b` has used and that can start as late. Used jobs are released, so `a` can run the
/// partner wherever `b` runs the job.
#[inline]
pub(super) fn dominates(frame: &Frame, layer: &Layer, a: usize, b: usize) -> bool {
    if layer.free(a).iter().zip(layer.free(b)).any(|(a, b)| a > b) {
        return false;
    }
    let now = layer.free(b)[0];
    let (a, b) = (layer.used(a), layer.used(b));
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
