//! The large arrays of an exploration: growth within the budget, huge pages, prefetching.

use rayon::prelude::{
    IndexedParallelIterator, IntoParallelIterator, ParallelExtend, ParallelIterator,
};

use crate::budget::{Budget, Stop};

/// How many items ahead of its use to fetch something.
pub const FAR_AHEAD: usize = 24;
/// And to fetch what that points to.
pub const NEAR_AHEAD: usize = 8;

/// Makes room for more items. Only what is about to be written counts against the budget,
/// because untouched pages cost nothing.
pub fn make_room<T>(items: &mut Vec<T>, more: usize, budget: &Budget) -> Result<(), Stop> {
    budget.reserve(more * size_of::<T>())?;
    if items.capacity() - items.len() < more {
        items.try_reserve(more).map_err(|_| Stop::TooLarge {
            what: "the operating system has no more memory to give".into(),
            advice: "try `--engine symbolic`, or a coarser tick".into(),
        })?;
        ask_for_huge_pages(items);
    }
    Ok(())
}

/// An array of `count` items, within the budget. All threads fill a large one, and so share its page faults.
pub fn array<T: Send>(
    count: usize,
    item: impl Fn(usize) -> T + Sync + Send,
    budget: &Budget,
) -> Result<Vec<T>, Stop> {
    const SHARE: usize = 1 << 18;
    let mut items = Vec::new();
    make_room(&mut items, count, budget)?;
    if count < 2 * SHARE {
        items.extend((0..count).map(item));
    } else {
        items.par_extend((0..count).into_par_iter().with_min_len(SHARE).map(item));
    }
    Ok(items)
}

/// Page faults and misses in the TLB otherwise take a large share of the time.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(items: &mut Vec<T>) {
    const PAGE: usize = 4096;
    let bytes = items.capacity() * size_of::<T>();
    if bytes >= 2 << 20 {
        // Whole pages, so that the mapping stays in one piece and can still grow in place.
        let before = items.as_ptr().addr() % PAGE;
        let start = items.as_mut_ptr().wrapping_byte_sub(before);
        // SAFETY: this advice changes no contents and no permissions, and a failure is harmless.
        unsafe { libc::madvise(start.cast(), before + bytes, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_: &mut Vec<T>) {}

#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let item = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect that a program can observe.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(item.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}
