//! `smalti check` from start to exit. These times need a machine with nothing else to do.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use smalti_bench::corpus::{self, file};
use smalti_bench::peers::{Dialect, smalti_binary};
use smalti_bench::timing::{cpu, interleave, wall};
use smalti_bench::{Failure, Options, Table, milliseconds, ratio};

const TEN_LINES: &str = "\
import { readFile } from 'node:fs/promises';

export async function total(path, tax = 0.2) {
  const rows = JSON.parse(await readFile(path, 'utf8'));
  let sum = 0;
  for (const { price, count } of rows) {
    sum += price * count;
  }
  return `${(sum * (1 + tax)).toFixed(2)} in ${rows.length} rows`;
}
";

/// Runs the command once to see that it succeeds, and gives what times it.
fn check(
    binary: &Path,
    paths: &[PathBuf],
    threads: u8,
) -> Result<impl FnMut() -> Duration + use<>, Failure> {
    let mut command = Command::new(binary);
    command.arg("check").args(paths).env("RAYON_NUM_THREADS", threads.to_string());
    corpus::output(&mut command, Path::new("."))?;
    command.stdout(Stdio::null()).stderr(Stdio::null());
    Ok(move || wall(|| command.status()))
}

pub fn large(options: &Options) -> Result<(), Failure> {
    let (binary, mut tree_sitter) = (smalti_binary()?, Dialect::JavaScript.tree_sitter());
    let mut table = Table::new(&["file", "tree-sitter, parse alone", "smalti check", "speed"]);
    let mut row = |name: String, [peer, ours]: [Duration; 2]| {
        table.row([name, milliseconds(peer), milliseconds(ours), ratio(peer, ours)]);
    };
    let mut totals = [Duration::ZERO; 2];
    for file in options.select(corpus::JAVASCRIPT)? {
        let (text, mut ours) = (file.read()?, check(&binary, &[file.locate()?], 1)?);
        let mut peer = || cpu(|| tree_sitter.parse(&text, None));
        let times = interleave(options.runs(5), [&mut peer, &mut ours]).map(|times| times.best());
        totals = [totals[0] + times[0], totals[1] + times[1]];
        row(file.name(), times);
    }
    row("all".into(), totals);
    println!("{table}");
    Ok(())
}

pub fn startup(options: &Options) -> Result<(), Failure> {
    let path = corpus::cache()?.join("ten-lines.js");
    std::fs::write(&path, TEN_LINES)?;
    let [times] = interleave(options.runs(100), [&mut check(&smalti_binary()?, &[path], 1)?]);
    let mut table = Table::new(&["file", "best", "median"]);
    table.row(["ten-lines.js".into(), milliseconds(times.best()), milliseconds(times.median())]);
    println!("{table}");
    Ok(())
}

pub fn cores(options: &Options) -> Result<(), Failure> {
    let binary = smalti_binary()?;
    let mut table = Table::new(&["folder", "files", "one core", "two cores", "speed", "ceiling"]);
    for folder in
        options.select(&[file("three@0.160.0", "examples/jsm"), file("three@0.160.0", "src")])?
    {
        let paths = [folder.locate()?];
        let (mut one, mut two) = (check(&binary, &paths, 1)?, check(&binary, &paths, 2)?);
        let (mut left, mut right) = (check(&binary, &paths, 1)?, check(&binary, &paths, 1)?);
        let mut both = || wall(|| std::thread::scope(|scope| (scope.spawn(&mut left), right()).1));
        let [one, two, both] =
            interleave(options.runs(40), [&mut one, &mut two, &mut both]).map(|times| times.best());
        let (name, files) = (format!("three/{}", folder.path), folder.walk("js")?.len());
        let times = [milliseconds(one), milliseconds(two), ratio(one, two), ratio(2 * one, both)];
        table.row([name, files.to_string()].into_iter().chain(times));
    }
    println!(
        "{table}\nThe ceiling is what the machine gives two separate processes of one thread.\n"
    );
    Ok(())
}
