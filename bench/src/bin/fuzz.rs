//! `smalti fuzz` beside release 0.1, and `smalti reduce` beside C-Vise, as whole processes.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use smalti::Edit;
use smalti::fuzz::{Mutation, Mutator};
use smalti_bench::corpus::{self, File, GO, file};
use smalti_bench::peers::smalti_binary;
use smalti_bench::timing::{children_cpu, interleave};
use smalti_bench::{Failure, Options, Table, ratio};

const RELEASE: &str = "4a590c8dddc590c165caba6dba7a0c381e331eb0";

/// Small folders, each with its language and extension.
const FOLDERS: [(File, &str, &str); 3] = [
    (file("express@4.21.2", "lib"), "javascript", "js"),
    (file("rxjs@7.8.1", "src/internal/scheduler"), "typescript", "ts"),
    (file(GO, "src/encoding/csv"), "go", "go"),
];

/// Each file must stay valid by a command, and keep a piece of its text.
const TASKS: [(File, &str, &str); 3] = [
    (file(GO, "src/encoding/csv/reader.go"), "gofmt -e", "pos.col += quoteLen"),
    (file(GO, "src/text/tabwriter/tabwriter.go"), "gofmt -e", "recover()"),
    (file("express@4.21.2", "lib/view.js"), "node --check", "'No default engine"),
];

fn main() -> ExitCode {
    smalti_bench::run(&[
        ("speed", "cases per CPU second, beside release 0.1", speed),
        ("recovery", "`smalti parse` on files with one slip each, beside release 0.1", recovery),
        ("reduce", "`smalti reduce` beside C-Vise, which must be installed", reduce),
    ])
}

/// The binary of release 0.1, which is built in the cache on first use.
fn released() -> Result<PathBuf, Failure> {
    let folder = corpus::cache()?.join("smalti-0.1");
    let binary = folder.join("target/release/smalti");
    if !binary.exists() {
        eprintln!("building release 0.1");
        fs::create_dir_all(&folder)?;
        let (archive, root) = (folder.join("source.tar"), env!("CARGO_MANIFEST_DIR"));
        let mut git = Command::new("git");
        corpus::output(
            git.args(["archive", RELEASE, "-o"]).arg(&archive),
            &Path::new(root).join(".."),
        )?;
        corpus::output(Command::new("tar").arg("xf").arg(&archive), &folder)?;
        let arguments = ["build", "--release", "--bin", "smalti", "--target-dir", "target"];
        corpus::output(Command::new(env!("CARGO")).args(arguments), &folder)?;
    }
    Ok(binary)
}

/// The least CPU time that release 0.1 and this checkout each take for `arguments`. It is an error if
/// one ends with another status than `status`.
fn race(
    runs: usize,
    arguments: &[&str],
    folder: &Path,
    status: i32,
) -> Result<[Duration; 2], Failure> {
    let mut commands = [released()?, smalti_binary()?].map(Command::new);
    let failed = std::cell::Cell::new(false);
    let [mut old, mut new] = commands.each_mut().map(|command| {
        command.args(arguments).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
        let failed = &failed;
        move || {
            let (ended, time) = children_cpu(|| command.status());
            failed.set(failed.get() || !ended.is_ok_and(|it| it.code() == Some(status)));
            time
        }
    });
    let times = interleave(runs, [&mut old, &mut new]).map(|times| times.best());
    if failed.get() {
        Err(format!("`smalti {}` failed", arguments.join(" ")).into())
    } else {
        Ok(times)
    }
}

fn speed(options: &Options) -> Result<(), Failure> {
    const CASES: u32 = 2000;
    let mut table = Table::new(&["folder", "0.1", "now", "speed"]);
    for (folder, language, _) in FOLDERS {
        let (cases, seed) = (CASES.to_string(), options.seed.to_string());
        let arguments = ["fuzz", ".", "--lang", language, "--cases", &cases, "--seed", &seed];
        let [old, new] = race(options.runs(1), &arguments, &folder.locate()?, 0)?;
        let rate = |time: Duration| format!("{:.0}", f64::from(CASES) / time.as_secs_f64());
        table.row([
            format!("{} {}", folder.package, folder.path),
            rate(old),
            rate(new),
            ratio(old, new),
        ]);
    }
    println!("{table}");
    Ok(())
}

/// A fresh folder in the cache.
fn scratch() -> Result<PathBuf, Failure> {
    let folder = corpus::cache()?.join("fuzz-scratch");
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder)?;
    Ok(folder)
}

fn recovery(options: &Options) -> Result<(), Failure> {
    const SLIPS: usize = 1000;
    let mut table = Table::new(&["folder", "speed"]);
    for (folder, name, extension) in FOLDERS {
        let mut bundled = smalti::bundled::all().iter().map(|definition| definition.language());
        let language = bundled.find(|it| it.name() == name).ok_or("the language is not bundled")?;
        let (paths, broken) = (folder.walk(extension)?, scratch()?);
        let kinds =
            Mutation::ALL.iter().flat_map(|kind| paths.iter().map(move |path| (kind, path)));
        for (number, (&kind, path)) in (0..).zip(kinds.cycle().take(SLIPS)) {
            let text = corpus::read(path)?;
            let slip = Mutator::new(language, &text).pick(kind, options.seed + number);
            let text = Edit::apply(slip.as_slice(), &text)?;
            fs::write(broken.join(format!("{number}.{extension}")), text)?;
        }
        let arguments = ["parse", ".", "--lang", name, "--format", "text"];
        let [old, new] = race(options.runs(3), &arguments, &broken, 1)?;
        table.row([format!("{} {}", folder.package, folder.path), ratio(old, new)]);
    }
    println!("{table}");
    Ok(())
}

/// The bytes that are left of a task's file after `command`, and how often it ran the test.
fn shrink(task: (File, &str, &str), command: &mut Command) -> Result<[String; 2], Failure> {
    let ((source, validate, kept), folder) = (task, scratch()?);
    let (name, test, log) = (source.name(), folder.join("test.sh"), folder.join("runs"));
    // C-Vise runs the test in the folder of its try, and gives it no argument.
    let script = format!(
        "#!/bin/sh\necho >>'{}'\nfile=${{1:-{name}}}\n\
         grep -qF \"{kept}\" \"$file\" && {validate} \"$file\" >/dev/null 2>&1\n",
        log.display()
    );
    fs::write(&test, script)?;
    fs::set_permissions(&test, fs::Permissions::from_mode(0o755))?;
    fs::write(folder.join(&name), source.read()?)?;
    corpus::output(command, &folder)?;
    Ok([folder.join(name).metadata()?.len(), log.metadata()?.len()].map(|it| it.to_string()))
}

fn reduce(_: &Options) -> Result<(), Failure> {
    let header = ["file", "bytes", "Smalti", "runs", "with `c_like`", "runs", "C-Vise", "runs"];
    let (mut table, smalti) = (Table::new(&header), smalti_binary()?);
    for task in TASKS {
        let name = task.0.name();
        let ours = |more: &[&str]| {
            let arguments = ["reduce", &name, "--test", "./test.sh {}", "--output", &name];
            shrink(task, Command::new(&smalti).args(arguments).args(more))
        };
        let arguments = ["--not-c", "--n", "1", "--tidy", "./test.sh", &name];
        let results = [
            ours(&[])?,
            ours(&["--lang", "c_like"])?,
            shrink(task, Command::new("cvise").args(arguments))?,
        ];
        table.row([name, task.0.read()?.len().to_string()].into_iter().chain(results.concat()));
    }
    println!("{table}");
    Ok(())
}
