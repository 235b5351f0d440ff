//! Sets up the system's allocator for a short run over files.
//!
//! With the defaults, page faults take a third of the time of `smalti check`, on a small file or a large
//! one. A heap that is kept and has huge pages saves most of that, with no allocator to compile.

pub use system::{prepare, prepare_thread};

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
mod system {
    use std::ffi::c_void;

    const HUGE_PAGE: usize = 2 << 20;
    /// Smaller blocks come from a heap, and not from mappings of their own. glibc allows no more.
    const LARGEST_BLOCK: usize = 32 << 20;
    const ROOM: i32 = 128 << 20;

    /// Call it before any thread starts. A server should not, since the heap no longer shrinks.
    pub fn prepare() {
        // SAFETY: the settings change only how memory is got from the kernel. The block is more than the
        // heap has to spare at the start, so the heap grows by `ROOM` after it.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_BLOCK as i32);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * ROOM);
            libc::mallopt(libc::M_TOP_PAD, ROOM);
            let (size, block) = (HUGE_PAGE / 8, libc::malloc(HUGE_PAGE / 8));
            use_huge_pages(block, block as usize + size, libc::sbrk(0) as usize);
        }
    }

    /// Call it first on each further thread, which has a heap of its own.
    pub fn prepare_thread() {
        let size = LARGEST_BLOCK - HUGE_PAGE;
        // SAFETY: the range lies within the new blocks. Two of them nearly fill such a heap.
        unsafe {
            let (block, next) = (libc::malloc(size), std::hint::black_box(libc::malloc(size)));
            let adjoins = (next as usize).wrapping_sub(block as usize) < LARGEST_BLOCK;
            let end = if adjoins { next } else { block } as usize + size;
            use_huge_pages(block, block as usize + 1, end);
            libc::free(next);
        }
    }

    /// Asks for huge pages between `start` and `end`. `block` is then made to reach to the first of them
    /// and is leaked, so that later blocks begin there. If a call fails, the defaults stay.
    ///
    /// # Safety
    ///
    /// `block` is null or fresh from `malloc`, and begins before `start`. The advice changes no memory.
    unsafe fn use_huge_pages(block: *mut c_void, start: usize, end: usize) {
        let first = start.next_multiple_of(HUGE_PAGE);
        if !block.is_null() && first < end {
            // SAFETY: the caller has given up `block`.
            unsafe {
                libc::madvise(first as *mut c_void, end - first, libc::MADV_HUGEPAGE);
                std::hint::black_box(libc::realloc(block, first - block as usize));
            }
        }
    }
}

/// Other systems keep their defaults.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod system {
    pub fn prepare() {}

    pub fn prepare_thread() {}
}
