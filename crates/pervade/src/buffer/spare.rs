//! A few large result buffers, kept for reuse.
//!
//! A fresh page costs the system more to clear than a kernel takes to fill it, so
//! a loop that makes and drops results runs about twice as fast on used memory.
//! The lock is only ever tried, so neither contention nor a fork can block on it.

use std::sync::Mutex;

use super::allocation::Allocation;
use super::{nearby, system};

/// Anything smaller stays with its thread, which takes no lock.
pub(super) const LEAST_BYTES: usize = 128 << 10;
const MOST_BUFFERS: usize = 8;
const MOST_BYTES: usize = 512 << 20;
/// From this size the system is told that it may take a spare buffer's pages back.
const RECLAIMABLE_BYTES: usize = 32 << 20;
/// A buffer over [`MOST_BYTES`] is kept alone, if the system can take its pages back and has
/// this many times as much memory.
const MEMORY_PER_BYTE: u64 = 8;

/// Oldest first.
static SPARES: Mutex<Vec<Allocation>> = Mutex::new(Vec::new());

#[inline(always)]
pub(super) fn offer<T: Copy>(values: Vec<T>) {
    if values.capacity() >= nearby::LEAST_BYTES / size_of::<T>().max(1)
        && let Some(allocation) = Allocation::of(values)
    {
        keep(allocation);
    }
}

fn keep(spare: Allocation) {
    if spare.bytes() < LEAST_BYTES {
        nearby::keep(spare);
    } else {
        keep_large(spare);
    }
}

#[inline(never)]
fn keep_large(spare: Allocation) {
    let is_slight = || spare.bytes() as u64 <= system::total_memory() / MEMORY_PER_BYTE;
    if spare.bytes() > MOST_BYTES && !(system::RECLAIMS && is_slight()) {
        return;
    }
    if spare.bytes() >= RECLAIMABLE_BYTES {
        spare.allow_reclaim();
    }
    if let Ok(mut spares) = SPARES.try_lock() {
        spares.push(spare);
        while spares.len() > MOST_BUFFERS
            || (spares.len() > 1
                && spares.iter().map(Allocation::bytes).sum::<usize>() > MOST_BYTES)
        {
            spares.remove(0);
        }
    }
}

/// An empty `Vec` with room for `len` elements and little more.
pub(super) fn take<T>(len: usize) -> Option<Vec<T>> {
    let mut spares = SPARES.try_lock().ok()?;
    let place = spares.iter().rposition(|spare| spare.fits::<T>(len))?;
    spares.remove(place).into_vec()
}

/// Frees the dropped results that are kept for reuse.
///
/// There are at most eight, of 512 MiB in all, or on Linux one of up to an eighth of memory.
/// Each thread also keeps three of under 128 KiB, and this frees the calling thread's.
///
/// There is seldom need. Pervade frees it before reporting that memory is short, and on
/// Linux the system takes the larger buffers' pages back when it needs them.
///
/// ```
/// drop(pervade::negate(&vec![1.0; 1 << 20])?);
/// pervade::release_memory();
/// # Ok::<(), pervade::Error>(())
/// ```
pub fn release_memory() {
    nearby::release();
    if let Ok(mut spares) = SPARES.try_lock() {
        spares.clear();
    }
}
