//! The speed of resolving names, and whether Go's agree with `go/types`.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Duration;

use smalti_bench::corpus::{self, GO, file};
use smalti_bench::peers::Dialect;
use smalti_bench::timing::{cpu, interleave};
use smalti_bench::{Failure, Options, Table, milliseconds, percent, ratio};

fn main() -> ExitCode {
    smalti_bench::run(&[
        (
            "speed",
            "text to AST, names and early errors, beside oxc's parser and semantic pass",
            speed,
        ),
        ("scaling", "ten times the names in one scope, and ten times the nested scopes", scaling),
        ("go", "the names of Go's single-file packages that resolve as `go/types` says", go),
    ])
}

fn speed(options: &Options) -> Result<(), Failure> {
    let mut table = Table::new(&["file", "Smalti AST", "with names", "oxc with names", "speed"]);
    for (dialect, files) in
        [(Dialect::JavaScript, corpus::JAVASCRIPT), (Dialect::TypeScript, corpus::TYPESCRIPT)]
    {
        let (language, mut totals) = (dialect.smalti()?, [Duration::ZERO; 3]);
        let mut row = |name: String, times: [Duration; 3]| {
            table.row(
                [name]
                    .into_iter()
                    .chain(times.map(milliseconds))
                    .chain([ratio(times[2], times[1])]),
            );
        };
        for file in options.select(files).unwrap_or_default() {
            let text = &*file.read()?;
            if let Some(error) = language.parse(text).name_diagnostics().first() {
                return Err(format!("Smalti rejects {}: {error}", file.name()).into());
            }
            let checked = || {
                let parse = language.parse(text);
                (parse.name_diagnostics(), parse)
            };
            let times = interleave(
                options.runs(7),
                [&mut || cpu(|| language.parse(text)), &mut || cpu(checked), &mut || {
                    dialect.oxc_with_names(text).1
                }],
            )
            .map(|times| times.best());
            totals.iter_mut().zip(times).for_each(|(total, time)| *total += time);
            row(file.name(), times);
        }
        row(format!("all {}", language.name()), totals);
    }
    println!("{table}\nSpeed is a multiple of oxc's.\n");
    Ok(())
}

fn scaling(options: &Options) -> Result<(), Failure> {
    let wide = |count: usize| (0..count * 10).map(|at| format!("let a{at} = a0;")).collect();
    let deep = |count: usize| {
        format!("let a; {}{}", "{ let b = a; var c;".repeat(count), "}".repeat(count))
    };
    let shapes: [(&str, &dyn Fn(usize) -> String); 2] =
        [("100,000 names", &wide), ("10,000 scopes", &deep)];
    let mut table = Table::new(&["text", "a tenth", "whole", "time"]);
    for (name, make) in shapes {
        let [small, large] = [1_000, 10_000].map(|count| smalti::javascript().parse(make(count)));
        let [small, large] = interleave(
            options.runs(7),
            [&mut || cpu(|| small.name_diagnostics()), &mut || cpu(|| large.name_diagnostics())],
        )
        .map(|times| times.best());
        table.row([name.into(), milliseconds(small), milliseconds(large), ratio(large, small)]);
    }
    println!("{table}");
    Ok(())
}

fn go(options: &Options) -> Result<(), Failure> {
    let (root, script) =
        (file(GO, "src").locate()?, Path::new(env!("CARGO_MANIFEST_DIR")).join("go/names.go"));
    let listed =
        corpus::output(Command::new("go").arg("run").arg(script).arg(&root), &corpus::cache()?)?;
    let mut files: BTreeMap<&str, Vec<(u32, u32)>> = BTreeMap::new();
    for line in listed.lines() {
        let [path, name, declaration] = line.split('\t').collect::<Vec<_>>()[..] else { continue };
        files.entry(path).or_default().push((name.parse()?, declaration.parse()?));
    }
    let (mut right, mut total) = (0, 0);
    for (path, expected) in &files {
        let parse = smalti::go().parse(corpus::read(Path::new(path))?);
        let names = parse.names();
        for &(name, declaration) in expected {
            let symbol = names.at(name.into()).and_then(|name| name.symbol());
            let agrees =
                symbol.is_some_and(|it| it.declaration().range().start() == declaration.into());
            (right, total) = (right + usize::from(agrees), total + 1);
            if !agrees && options.verbose {
                println!(
                    "{path}: the name at {name} gives {symbol:?}, and not the one at {declaration}"
                );
            }
        }
    }
    println!(
        "{} of {total} names in {} packages; {} differ\n",
        percent(right, total),
        files.len(),
        total - right
    );
    Ok(())
}
