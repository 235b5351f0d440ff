//! Sets up the system's allocator for a short run over files.
//!
//! Page faults take a third of the time of `smalti check` on one large file. With a heap that is kept
//! and has huge pages, the run is about a sixth shorter, and there is no allocator to compile.

/// Call it before any thread starts. A server should not, since the heap no longer shrinks.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub fn prepare() {
    const HUGE_PAGE: usize = 2 << 20;
    const ROOM: i32 = 128 << 20;
    // SAFETY: these calls change how memory is got from the kernel, and leave its contents alone. The
    // advised range lies between two ends of the heap. If a call fails, the defaults stay.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * ROOM);
        libc::mallopt(libc::M_TOP_PAD, ROOM);
        // This block grows the heap. It is never touched or freed, and is then cut to end where the
        // first huge page begins, so that all later blocks lie on huge pages.
        let filler = libc::malloc(2 * HUGE_PAGE);
        let (huge, end) = ((filler as usize).next_multiple_of(HUGE_PAGE), libc::sbrk(0) as usize);
        if !filler.is_null() && huge < end {
            libc::madvise(huge as *mut libc::c_void, end - huge, libc::MADV_HUGEPAGE);
            std::hint::black_box(libc::realloc(filler, huge - filler as usize));
        }
    }
}

/// Other systems keep their defaults.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare() {}
