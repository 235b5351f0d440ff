//! How much memory a process group holds.
//!
//! It is watched, and not limited by the kernel, because a limit counts address space. Node, Go and
//! the sanitizers reserve far more of that than they use, and would not start.

/// The resident bytes of the processes in `group`.
#[cfg(target_os = "linux")]
pub(super) fn resident(group: u32) -> u64 {
    let pages = |entry: std::fs::DirEntry| {
        entry.file_name().to_str()?.parse::<u32>().ok()?;
        let stat = std::fs::read_to_string(entry.path().join("stat")).ok()?;
        // After the program's name, the group is the third field and the pages are the 22nd.
        let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
        (fields.nth(2)?.parse() == Ok(group)).then(|| fields.nth(18)?.parse::<u64>().ok())?
    };
    let processes = std::fs::read_dir("/proc").into_iter().flatten().flatten();
    processes.filter_map(pages).sum::<u64>() * rustix::param::page_size() as u64
}

/// Other systems have no cheap way to tell.
#[cfg(not(target_os = "linux"))]
pub(super) fn resident(_group: u32) -> u64 {
    0
}
