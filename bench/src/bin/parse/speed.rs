//! Times within this process, on one thread.

use std::time::Duration;

use smalti::fuzz::{Mutation, Mutator};
use smalti::{Edit, Language, Loader};
use smalti_bench::corpus::{self, File};
use smalti_bench::peers::Dialect;
use smalti_bench::timing::{Times, cpu, interleave, timed};
use smalti_bench::{Failure, Options, Table, megabytes, milliseconds, ratio};

use crate::memory::{self, Contender};

pub fn javascript(options: &Options) -> Result<(), Failure> {
    compare(options, Dialect::JavaScript, corpus::JAVASCRIPT)
}

pub fn typescript(options: &Options) -> Result<(), Failure> {
    compare(options, Dialect::TypeScript, corpus::TYPESCRIPT)
}

pub fn go(options: &Options) -> Result<(), Failure> {
    compare(options, Dialect::Go, corpus::GO_FILES)
}

pub fn java(options: &Options) -> Result<(), Failure> {
    compare(options, Dialect::Java, corpus::JAVA)
}

pub fn rust(options: &Options) -> Result<(), Failure> {
    compare(options, Dialect::Rust, corpus::RUST)
}

pub fn c(options: &Options) -> Result<(), Failure> {
    compare(options, Dialect::C, corpus::C)
}

/// A time says nothing unless the text was understood.
fn require_valid(language: &Language, file: &File, text: &str) -> Result<(), Failure> {
    match language.parse(text).diagnostics().iter().find(|found| found.is_error()) {
        Some(error) => Err(format!("Smalti rejects {}: {error}", file.name()).into()),
        None => Ok(()),
    }
}

fn compare(options: &Options, dialect: Dialect, files: &[File]) -> Result<(), Failure> {
    let (language, mut tree_sitter) = (dialect.smalti()?, dialect.tree_sitter());
    let mut table = Table::new(&[
        "file",
        "size",
        "tree-sitter",
        "Smalti AST",
        "speed",
        "Smalti rowan",
        "speed",
        dialect.specialist(),
        "speed",
    ]);
    let mut row = |name: String, size, [base, others @ ..]: [Duration; 4]| {
        let ran = others.into_iter().filter(|time| !time.is_zero());
        let cells = ran.flat_map(|time| [milliseconds(time), ratio(base, time)]);
        table.row([name, megabytes(size), milliseconds(base)].into_iter().chain(cells));
    };
    let (mut bytes, mut totals) = (0, [Duration::ZERO; 4]);
    for file in options.select(files)? {
        let text = &*file.read()?;
        require_valid(language, file, text)?;
        if dialect.by_specialist(text).is_some_and(|(accepted, _)| !accepted) {
            let (peer, name) = (dialect.specialist(), file.name());
            eprintln!("warning: {peer} rejects {name}, so it may have stopped early");
        }
        let parser = language.parser();
        let times = interleave(
            options.runs(5),
            [
                &mut || cpu(|| tree_sitter.parse(text, None)),
                &mut || cpu(|| language.parse(text)),
                &mut || cpu(|| parser.syntax(text, &parser.parse(text))),
                &mut || dialect.by_specialist(text).unwrap_or_default().1,
            ],
        )
        .map(|times| times.best());
        totals.iter_mut().zip(times).for_each(|(total, time)| *total += time);
        bytes += text.len();
        row(file.name(), text.len(), times);
    }
    row("all".into(), bytes, totals);
    println!("{table}\nSpeed is a multiple of tree-sitter's.\n");
    Ok(())
}

pub fn slip(options: &Options) -> Result<(), Failure> {
    let language = Dialect::JavaScript.smalti()?;
    let mut table =
        Table::new(&["file", "slips", "clean", "median", "95th", "worst", "worst slip"]);
    for file in options.select(corpus::JAVASCRIPT)? {
        let text = &*file.read()?;
        require_valid(language, file, text)?;
        let mutator = Mutator::new(language, text);
        let (mut clean, mut broken) = (Times::default(), Times::default());
        let (mut count, mut worst) = (0, String::new());
        // A truncated file is a smaller file, which would flatter the figure.
        let kinds = Mutation::ALL.iter().filter(|&&kind| kind != Mutation::Truncated).cycle();
        for (&kind, seed) in kinds.zip(options.seed << 32..).take(options.runs(45)) {
            let Some(slip) = mutator.pick(kind, seed) else { continue };
            let place = slip.range;
            let damaged = Edit::apply(&[slip], text)?;
            let (valid, first) = timed(|| language.parse(&*damaged));
            if valid.is_valid() {
                continue;
            }
            drop(valid);
            clean.push(cpu(|| language.parse(text)));
            let time = first.min(cpu(|| language.parse(&*damaged)));
            if time > broken.percentile(100) {
                worst = format!("{kind} at {place:?}");
            }
            broken.push(time);
            count += 1;
        }
        let ratios = [50, 95, 100].map(|rank| ratio(broken.percentile(rank), clean.median()));
        let first = [file.name(), count.to_string(), milliseconds(clean.median())];
        table.row(first.into_iter().chain(ratios).chain([worst]));
    }
    println!("{table}\nEach slip's time is a multiple of the clean file's median.\n");
    Ok(())
}

pub fn scaling(options: &Options) -> Result<(), Failure> {
    let language = Dialect::JavaScript.smalti()?;
    let mut table = Table::new(&["file", "once", "ten times", "time", "memory"]);
    // These two are scripts that stay valid when repeated.
    for file in options.select(&[corpus::JAVASCRIPT[1], corpus::REACT_DOM])? {
        let once = file.read()? + ";\n";
        let tenfold = once.repeat(10);
        require_valid(language, file, &tenfold)?;
        let [small, large] = interleave(
            options.runs(7),
            [&mut || cpu(|| language.parse(&*once)), &mut || cpu(|| language.parse(&*tenfold))],
        )
        .map(|times| times.best());
        let peak = |text| memory::measure(Contender::Smalti, text);
        let memory = format!("{:.2}×", peak(&tenfold)? as f64 / peak(&once)? as f64);
        let times = [milliseconds(small), milliseconds(large), ratio(large, small)];
        table.row([file.name()].into_iter().chain(times).chain([memory]));
    }
    println!("{table}");
    Ok(())
}

pub fn load(options: &Options) -> Result<(), Failure> {
    let mut table = Table::new(&["definition", "best", "median"]);
    for definition in smalti::bundled::all() {
        let load = || Loader::new().load(definition.name(), definition.text());
        load()?;
        let [times] = interleave(options.runs(30), [&mut || cpu(load)]);
        let name = definition.name().to_string();
        table.row([name, milliseconds(times.best()), milliseconds(times.median())]);
    }
    println!("{table}");
    Ok(())
}
