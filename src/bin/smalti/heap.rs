//! Sets up the system's allocator for a short run over files.
//!
//! With the defaults, page faults take a third of the time of `smalti check`, on a small file or a large
//! one. A heap that is kept and has huge pages saves most of that, with no allocator to compile.

/// Call it before any thread starts. A server should not, since the heap no longer shrinks.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub fn prepare() {
    const HUGE_PAGE: usize = 2 << 20;
    const ROOM: i32 = 128 << 20;
    /// More than the heap has to spare at the start, so that it must grow.
    const FILLER: usize = 256 << 10;
    // SAFETY: these calls change how memory is got from the kernel, and leave its contents alone. The
    // advised range lies within the heap, and nothing reads or frees the filler. If a call fails, the
    // defaults stay.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * ROOM);
        libc::mallopt(libc::M_TOP_PAD, ROOM);
        let start = libc::sbrk(0) as usize;
        let filler = libc::malloc(FILLER);
        let (huge, end) =
            ((start + 2 * FILLER).next_multiple_of(HUGE_PAGE), libc::sbrk(0) as usize);
        if !filler.is_null() && (filler as usize) < huge && huge < end {
            libc::madvise(huge as *mut libc::c_void, end - huge, libc::MADV_HUGEPAGE);
            // The filler grows up to the first huge page, so that later blocks begin there.
            std::hint::black_box(libc::realloc(filler, huge - filler as usize));
        }
    }
}

/// Other systems keep their defaults.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare() {}
