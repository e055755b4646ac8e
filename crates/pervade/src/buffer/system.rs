//! Advice to the operating system about memory. None of it changes a result.

#[cfg(target_os = "linux")]
mod linux {
    use std::sync::OnceLock;

    /// Whether [`allow_reclaim`] does anything.
    pub const RECLAIMS: bool = true;

    /// A multiple of every page size, and the size of a huge page on x86-64.
    const HUGE_PAGE: usize = 2 << 20;

    /// Advises on the whole huge pages within an allocation. Failure only costs speed.
    ///
    /// # Safety
    /// The range is one allocation, whose contents can bear `advice`.
    unsafe fn advise(start: *mut u8, bytes: usize, advice: libc::c_int) {
        let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
        let len = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if len > 0 {
            // SAFETY: the range is page aligned and within the caller's allocation.
            unsafe { libc::madvise(start.add(skipped).cast(), len, advice) };
        }
    }

    pub fn prefer_huge_pages<T>(values: &mut Vec<T>) {
        // SAFETY: the range is the `Vec`'s allocation, and this advice leaves it as it is.
        unsafe {
            advise(
                values.as_mut_ptr().cast(),
                values.capacity() * size_of::<T>(),
                libc::MADV_HUGEPAGE,
            )
        }
    }

    /// # Safety
    /// The range is one allocation, and each byte is written before it is next read.
    pub unsafe fn allow_reclaim(start: *mut u8, bytes: usize) {
        // SAFETY: the caller has no use for the contents, and a write cancels the advice.
        unsafe { advise(start, bytes, libc::MADV_FREE) }
    }

    /// Memory and swap together.
    pub fn total_memory() -> u64 {
        static TOTAL: OnceLock<u64> = OnceLock::new();
        *TOTAL.get_or_init(|| {
            // SAFETY: the struct is plain integers, and `sysinfo` writes only to it.
            let info = unsafe {
                let mut info: libc::sysinfo = std::mem::zeroed();
                (libc::sysinfo(&mut info) == 0).then_some(info)
            };
            #[allow(
                clippy::useless_conversion,
                reason = "the fields are narrower on 32-bit targets"
            )]
            info.map_or(u64::MAX, |info| {
                (u64::from(info.totalram) + u64::from(info.totalswap))
                    .saturating_mul(info.mem_unit.into())
            })
        })
    }
}

#[cfg(target_os = "linux")]
pub(super) use linux::*;

#[cfg(not(target_os = "linux"))]
mod elsewhere {
    pub const RECLAIMS: bool = false;

    pub fn prefer_huge_pages<T>(_: &mut Vec<T>) {}

    /// # Safety
    /// Always safe here; the signature is Linux's.
    pub unsafe fn allow_reclaim(_: *mut u8, _: usize) {}

    pub fn total_memory() -> u64 {
        u64::MAX
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) use elsewhere::*;
