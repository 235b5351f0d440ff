//! `smalti search` beside ast-grep, as whole processes. These times need an idle machine.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use serde_json::Value;
use smalti_bench::corpus::{self, File, file};
use smalti_bench::peers::smalti_binary;
use smalti_bench::timing::{interleave, wall};
use smalti_bench::{Failure, Options, Table, milliseconds, ratio};

const AST_GREP: &str = "@ast-grep/cli@0.51.3";

const FOLDERS: &[File] = &[file("three@0.160.0", "src"), file("react-dom@18.3.1", "cjs")];

/// Each pattern as Smalti and as ast-grep write it. Both pass over a file that lacks a pattern's
/// words, so the first ones have none, and make both parse nearly every file.
const PATTERNS: &[[&str; 2]] = &[
    ["${a} === ${b}", "$A === $B"],
    ["${o}.${m}(${...args})", "$O.$M($$$ARGS)"],
    ["${x} = ${x} + ${y}", "$X = $X + $Y"],
    ["throw new Error(${message})", "throw new Error($MESSAGE)"],
    ["Math.max(${a}, ${b})", "Math.max($A, $B)"],
];

/// A file and the offset at which a match starts, with its end less any semicolon.
type Matches = BTreeSet<(String, u64, u64)>;

fn main() -> ExitCode {
    smalti_bench::run(&[("search", "a pattern over a package's folder, on every core", search)])
}

/// The native binary, which is installed into the cache on first use.
fn ast_grep() -> Result<PathBuf, Failure> {
    let packages = std::fs::read_dir(corpus::install(AST_GREP)?.join("@ast-grep"))?.flatten();
    let mut native = packages.filter(|package| package.file_name() != "cli");
    Ok(native.next().ok_or("npm has no ast-grep for this platform")?.path().join("ast-grep"))
}

fn place(path: &Value, range: &Value, text: &Value) -> Option<(String, u64, u64)> {
    let semicolon = u64::from(text.as_str()?.ends_with(';'));
    let path = path.as_str()?.trim_start_matches("./").into();
    Some((path, range["start"].as_u64()?, range["end"].as_u64()? - semicolon))
}

fn records(command: &mut Command, folder: &Path) -> Result<Vec<Value>, Failure> {
    // ast-grep exits with 1 if nothing matches.
    let output = command.current_dir(folder).output()?;
    if !output.stderr.is_empty() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?
        .lines()
        .map(serde_json::from_str)
        .collect::<Result<_, _>>()?)
}

fn timer(command: &mut Command) -> impl FnMut() -> Duration {
    command.stdout(Stdio::null());
    || wall(|| command.status())
}

fn search(options: &Options) -> Result<(), Failure> {
    let (smalti, ast_grep) = (smalti_binary()?, ast_grep()?);
    let mut table = Table::new(&["package and pattern", "matches", "ast-grep", "smalti", "speed"]);
    let mut totals = [Duration::ZERO; 2];
    for folder in options.select(FOLDERS)? {
        for [our_pattern, peer_pattern] in PATTERNS {
            let (mut ours, mut peer) = (Command::new(&smalti), Command::new(&ast_grep));
            ours.args(["search", our_pattern, "."]).current_dir(folder.locate()?);
            peer.args(["run", "--lang", "js", "--pattern", peer_pattern, "."])
                .current_dir(folder.locate()?);
            let times = interleave(options.runs(7), [&mut timer(&mut peer), &mut timer(&mut ours)]);
            let [theirs, own] = times.map(|times| times.best());
            let count = agree(&mut ours, &mut peer, &folder.locate()?)?;
            totals = [totals[0] + theirs, totals[1] + own];
            let name = format!("{} `{our_pattern}`", folder.package);
            table.row([
                name,
                count.to_string(),
                milliseconds(theirs),
                milliseconds(own),
                ratio(theirs, own),
            ]);
        }
    }
    let [theirs, own] = totals;
    table.row([
        "all".into(),
        String::new(),
        milliseconds(theirs),
        milliseconds(own),
        ratio(theirs, own),
    ]);
    println!("{table}");
    Ok(())
}

/// The number of matches. It is an error if the two do not find the same ones.
fn agree(ours: &mut Command, peer: &mut Command, folder: &Path) -> Result<usize, Failure> {
    let files = records(ours.args(["--format", "json"]).stdout(Stdio::piped()), folder)?;
    let in_file = |file: &Value| -> Vec<_> {
        let matches = file["matches"].as_array().into_iter().flatten();
        matches.filter_map(|found| place(&file["path"], found, &found["text"])).collect()
    };
    let own: Matches = files.iter().flat_map(in_file).collect();
    let theirs = records(peer.arg("--json=stream").stdout(Stdio::piped()), folder)?;
    let theirs = theirs
        .iter()
        .filter_map(|found| place(&found["file"], &found["range"]["byteOffset"], &found["text"]));
    let theirs: Matches = theirs.collect();
    let differences: Vec<_> = own.symmetric_difference(&theirs).take(5).collect();
    match differences.is_empty() {
        true => Ok(own.len()),
        false => Err(format!(
            "{ours:?} finds {}, and ast-grep {}: {differences:?}",
            own.len(),
            theirs.len()
        )
        .into()),
    }
}
