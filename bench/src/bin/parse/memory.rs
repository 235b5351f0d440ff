//! Peak memory. Each parse runs in a process of its own, so that none reuses what another freed.

use std::io::{Read, Write};
use std::process::{Command, ExitCode, Stdio};

use smalti_bench::peers::Dialect;
use smalti_bench::{Failure, Options, Table, corpus, megabytes, percent};

/// Tells a child process which contender to run on its standard input.
const CHILD: &str = "SMALTI_BENCH_PEAK";

#[derive(Debug, Clone, Copy)]
pub enum Contender {
    TreeSitter,
    Smalti,
    Oxc,
}

const CONTENDERS: [Contender; 3] = [Contender::TreeSitter, Contender::Smalti, Contender::Oxc];

pub fn peak(options: &Options) -> Result<(), Failure> {
    let mut table =
        Table::new(&["file", "tree-sitter", "Smalti AST and cover tree", "share", "oxc", "share"]);
    for file in options.select(corpus::JAVASCRIPT)? {
        let text = file.read()?;
        let base = measure(Contender::TreeSitter, &text)?;
        let mut cells = vec![file.name(), megabytes(base)];
        for contender in [Contender::Smalti, Contender::Oxc] {
            let bytes = measure(contender, &text)?;
            cells.extend([megabytes(bytes), percent(bytes, base)]);
        }
        table.row(cells);
    }
    println!("{table}");
    Ok(())
}

/// How far a parse of `text` raises a process's resident memory, in bytes.
pub fn measure(contender: Contender, text: &str) -> Result<usize, Failure> {
    let mut child = Command::new(std::env::current_exe()?)
        .env(CHILD, format!("{contender:?}"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    child.stdin.take().ok_or("the child has no input")?.write_all(text.as_bytes())?;
    Ok(String::from_utf8(child.wait_with_output()?.stdout)?.trim().parse()?)
}

/// Does the child's part of [`measure`], if this process is the child.
pub fn serve() -> Option<ExitCode> {
    let name = std::env::var(CHILD).ok()?;
    let contender = CONTENDERS.into_iter().find(|known| format!("{known:?}") == name)?;
    let rise = rise(contender).inspect_err(|failure| eprintln!("error: {failure}"));
    Some(rise.inspect(|bytes| println!("{bytes}")).map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS))
}

fn rise(contender: Contender) -> Result<usize, Failure> {
    let mut text = String::new();
    std::io::stdin().read_to_string(&mut text)?;
    let dialect = Dialect::JavaScript;
    let (language, mut tree_sitter) = (dialect.smalti()?, dialect.tree_sitter());
    // Linux resets the high-water mark on this write.
    std::fs::write("/proc/self/clear_refs", "5")?;
    let before = status("VmRSS:")?;
    match contender {
        Contender::TreeSitter => std::mem::forget(tree_sitter.parse(&text, None)),
        Contender::Smalti => std::mem::forget(language.parse(text)),
        Contender::Oxc => _ = dialect.oxc(&text),
    }
    Ok(status("VmHWM:")?.saturating_sub(before))
}

fn status(key: &str) -> Result<usize, Failure> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let line = status.lines().find_map(|line| line.strip_prefix(key));
    let kibibytes = line.ok_or(format!("/proc/self/status has no {key}"))?.trim_end_matches("kB");
    Ok(kibibytes.trim().parse::<usize>()? * 1024)
}
