//! The large arrays of an exploration: growth within the budget, huge pages, prefetching.

use crate::budget::{Budget, Stop};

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

/// An array of `count` items, within the budget.
pub fn array<T>(count: usize, item: impl FnMut() -> T, budget: &Budget) -> Result<Vec<T>, Stop> {
    let mut items = Vec::new();
    make_room(&mut items, count, budget)?;
    items.resize_with(count, item);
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
pub fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch has no effect that a program can observe.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}
