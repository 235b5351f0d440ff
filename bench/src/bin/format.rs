//! `smalti format` beside Prettier, Biome and gofmt.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use smalti::print::FormatOptions;
use smalti_bench::corpus::{self, File, GO, REACT_DOM, file};
use smalti_bench::timing::{cpu, interleave, wall};
use smalti_bench::{Failure, Options, Table, milliseconds, peers, percent, ratio};

const PRETTIER: &str = "prettier@3.10.3";
const BIOME: &str = "@biomejs/biome@2.6.11";
const FOLDERS: [(File, &str); 3] = [
    (file("three@0.160.0", "src"), "js"),
    (file("rxjs@7.8.1", "src"), "ts"),
    (file("zod@3.25.76", "src"), "ts"),
];

fn main() -> ExitCode {
    smalti_bench::run(&[
        (
            "speed",
            "whole processes that format copies in place, on one core, by the wall clock",
            speed,
        ),
        (
            "lines",
            "the lines that come out as Prettier's, from the files as they were published",
            lines,
        ),
        (
            "go",
            "the lines of Go's standard library that come back after their indentation is stripped",
            go,
        ),
        ("depth", "ten times the nesting", depth),
    ])
}

/// The programs of Prettier and of Biome.
fn peers() -> Result<[PathBuf; 2], Failure> {
    let scope = corpus::install(BIOME)?.join("@biomejs");
    let mut native = std::fs::read_dir(scope)?.flatten().filter(|it| it.file_name() != "biome");
    let biome = native.find(|it| !it.file_name().to_string_lossy().ends_with("musl"));
    Ok([
        corpus::install(PRETTIER)?.join(".bin/prettier"),
        biome.ok_or("npm has no Biome for this platform")?.path().join("biome"),
    ])
}

/// A fresh folder with a copy of each of `files`, named by its index.
fn copies(files: &[PathBuf]) -> Result<PathBuf, Failure> {
    let folder = corpus::cache()?.join("formatted");
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder)?;
    for (index, path) in files.iter().enumerate() {
        std::fs::copy(path, copy_of(&folder, index, path))?;
    }
    Ok(folder)
}

fn copy_of(folder: &Path, index: usize, path: &Path) -> PathBuf {
    folder.join(index.to_string()).with_extension(path.extension().unwrap_or_default())
}

fn speed(options: &Options) -> Result<(), Failure> {
    let (smalti, [prettier, biome]) = (peers::smalti_binary()?, peers()?);
    let mut table = Table::new(&["files", "Smalti", "Prettier", "speed", "Biome", "speed"]);
    let mut sets = vec![(REACT_DOM.name(), vec![REACT_DOM.locate()?])];
    for (folder, extension) in FOLDERS {
        sets.push((folder.package.into(), folder.walk(extension)?));
    }
    for (name, files) in sets {
        let time = |program: &Path, arguments: &[&str]| {
            let mut command = Command::new("taskset");
            command
                .args(["-c", "0"])
                .arg(program)
                .args(arguments)
                .stdout(Stdio::null())
                .stderr(Stdio::null());
            command.current_dir(copies(&files).expect("the files can be copied"));
            wall(|| assert!(command.status().is_ok_and(|it| it.success()), "{command:?} failed"))
        };
        let [ours, slow, fast] = interleave(
            options.runs(3),
            [
                &mut || time(&smalti, &["format", "--write", "."]),
                &mut || time(&prettier, &["--write", "."]),
                &mut || {
                    time(
                        &biome,
                        &[
                            "format",
                            "--write",
                            "--files-max-size=9999999",
                            "--indent-style=space",
                            ".",
                        ],
                    )
                },
            ],
        )
        .map(|times| times.best());
        table.row([
            name,
            milliseconds(ours),
            milliseconds(slow),
            ratio(slow, ours),
            milliseconds(fast),
            ratio(fast, ours),
        ]);
    }
    println!("{table}\nSpeed is Smalti's, as a multiple of the peer's.\n");
    Ok(())
}

/// How many lines of `reference` stand in `text` too, and how many it has. Blank ones do not count.
fn common<'a>(text: &'a str, reference: &'a str) -> [usize; 2] {
    let mut left: HashMap<&str, usize> = HashMap::new();
    text.lines().for_each(|line| *left.entry(line).or_default() += 1);
    let wanted = reference.lines().filter(|line| !line.trim().is_empty());
    let take = |line: &&'a str| {
        left.get_mut(line)
            .is_some_and(|count| std::mem::replace(count, count.saturating_sub(1)) > 0)
    };
    [wanted.clone().filter(take).count(), wanted.count()]
}

/// A row of the share of lines that agree, and of the files that were refused or did not settle.
fn agreement(
    name: &str,
    language: &smalti::Language,
    pairs: impl Iterator<Item = Result<[String; 2], Failure>>,
) -> Result<[String; 5], Failure> {
    let format = |text: &str| language.parse(text).format(&FormatOptions::default());
    let [mut files, mut same, mut total, mut refused, mut restless] = [0; 5];
    for pair in pairs {
        let [input, reference] = pair?;
        let output = format(&input);
        refused += usize::from(output.is_err());
        let output = output.unwrap_or(input);
        restless += usize::from(format(&output).is_ok_and(|again| again != output));
        let [agreeing, all] = common(&output, &reference);
        (files, same, total) = (files + 1, same + agreeing, total + all);
    }
    Ok([
        name.into(),
        files.to_string(),
        percent(same, total),
        refused.to_string(),
        restless.to_string(),
    ])
}

const COLUMNS: [&str; 5] = ["package", "files", "lines", "refused", "not settled"];

fn lines(_: &Options) -> Result<(), Failure> {
    let (mut table, [prettier, _]) = (Table::new(&COLUMNS), peers()?);
    for (package, extension) in FOLDERS {
        let files = package.walk(extension)?;
        let folder = copies(&files)?;
        corpus::output(Command::new(&prettier).args(["--write", "."]), &folder)?;
        let pair = |(index, path): (usize, &PathBuf)| {
            Ok([corpus::read(path)?, corpus::read(&copy_of(&folder, index, path))?])
        };
        let language = if extension == "js" { smalti::javascript() } else { smalti::typescript() };
        table.row(agreement(package.package, language, files.iter().enumerate().map(pair))?);
    }
    println!("{table}");
    Ok(())
}

fn go(_: &Options) -> Result<(), Failure> {
    let (mut table, mut files) = (Table::new(&COLUMNS), file(GO, "src").walk("go")?);
    files.retain(|path| !path.iter().any(|part| part == "testdata" || part == "cmd"));
    let pair = |path: &PathBuf| {
        let text = corpus::read(path)?;
        Ok([
            text.split_inclusive('\n').map(|line| line.trim_start_matches([' ', '\t'])).collect(),
            text,
        ])
    };
    table.row(agreement("Go", smalti::go(), files.iter().map(pair))?);
    println!("{table}");
    Ok(())
}

fn depth(options: &Options) -> Result<(), Failure> {
    let mut table = Table::new(&["nest", "500 deep", "5,000 deep", "time"]);
    for (open, close) in
        [("[", "]"), ("f(a, ", ")"), ("f(() => {", "})"), ("a ? b : ", ""), ("", ".b()")]
    {
        let [small, large] = [500, 5_000].map(|count| {
            smalti::javascript().parse(format!("{}a{};", open.repeat(count), close.repeat(count)))
        });
        let format = |parse: &smalti::Parse| {
            cpu(|| parse.format(&FormatOptions::default()).expect("the nest is within the limits"))
        };
        let [small, large] =
            interleave(options.runs(5), [&mut || format(&small), &mut || format(&large)])
                .map(|times| times.best());
        table.row([
            format!("`{open}a{close}`"),
            milliseconds(small),
            milliseconds(large),
            ratio(large, small),
        ]);
    }
    println!("{table}");
    Ok(())
}
