//! A few large result buffers, kept for reuse.
//!
//! A fresh page costs the system more to clear than a kernel takes to fill it, so
//! a loop that makes and drops results runs about twice as fast on used memory.
//! The lock is only ever tried, so neither contention nor a fork can block on it.

use std::alloc::{Layout, dealloc};
use std::mem::ManuallyDrop;
use std::sync::Mutex;

use super::system;

/// The allocator already reuses anything smaller.
pub(super) const LEAST_BYTES: usize = 128 << 10;
const MOST_BUFFERS: usize = 8;
const MOST_BYTES: usize = 512 << 20;
/// From this size the system is told that it may take a spare buffer's pages back.
const RECLAIMABLE_BYTES: usize = 32 << 20;

struct Spare {
    start: *mut u8,
    layout: Layout,
}

// SAFETY: a spare is an allocation that nothing else refers to.
unsafe impl Send for Spare {}

impl Drop for Spare {
    fn drop(&mut self) {
        // SAFETY: this was a `Vec`'s allocation, with this layout.
        unsafe { dealloc(self.start, self.layout) }
    }
}

/// Oldest first.
static SPARES: Mutex<Vec<Spare>> = Mutex::new(Vec::new());

#[inline]
pub(super) fn offer<T: Copy>(values: Vec<T>) {
    if let Ok(layout) = Layout::array::<T>(values.capacity())
        && (LEAST_BYTES..=MOST_BYTES).contains(&layout.size())
    {
        keep(Spare {
            start: ManuallyDrop::new(values).as_mut_ptr().cast(),
            layout,
        });
    }
}

fn keep(spare: Spare) {
    if spare.layout.size() >= RECLAIMABLE_BYTES {
        // SAFETY: the allocation is ours, and is next used as uninitialised memory.
        unsafe { system::allow_reclaim(spare.start, spare.layout.size()) };
    }
    if let Ok(mut spares) = SPARES.try_lock() {
        spares.push(spare);
        while spares.len() > MOST_BUFFERS
            || spares
                .iter()
                .map(|spare| spare.layout.size())
                .sum::<usize>()
                > MOST_BYTES
        {
            spares.remove(0);
        }
    }
}

/// An empty `Vec` with room for `len` elements and little more.
pub(super) fn take<T>(len: usize) -> Option<Vec<T>> {
    let wanted = Layout::array::<T>(len).ok()?;
    let mut spares = SPARES.try_lock().ok()?;
    let place = spares.iter().rposition(|Spare { layout, .. }| {
        layout.align() == wanted.align()
            && layout.size().is_multiple_of(size_of::<T>())
            && (wanted.size()..=wanted.size() + wanted.size() / 8).contains(&layout.size())
    })?;
    let spare = ManuallyDrop::new(spares.remove(place));
    // SAFETY: the allocation is the global allocator's, with `T`'s alignment and
    // exactly this capacity's size.
    Some(unsafe {
        Vec::from_raw_parts(spare.start.cast(), 0, spare.layout.size() / size_of::<T>())
    })
}

/// Frees the memory kept for reuse: at most eight dropped results, of 512 MiB in all.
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
    if let Ok(mut spares) = SPARES.try_lock() {
        spares.clear();
    }
}
