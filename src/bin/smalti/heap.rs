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
        let start = libc::sbrk(0) as usize;
        libc::free(std::hint::black_box(libc::malloc(HUGE_PAGE)));
        let end = libc::sbrk(0) as usize;
        // A language's tables fit before the first huge page, which a small run would wait for.
        let huge = (start + 2 * HUGE_PAGE).next_multiple_of(HUGE_PAGE);
        if huge < end {
            libc::madvise(huge as *mut libc::c_void, end - huge, libc::MADV_HUGEPAGE);
        }
    }
}

/// Other systems keep their defaults.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare() {}
