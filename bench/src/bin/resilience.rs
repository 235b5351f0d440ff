//! The same slips in the same real files, given to Smalti and to tree-sitter.
//!
//! A strict parser that is neither of them says which slips make a file invalid: oxc for JavaScript
//! and TypeScript, and gofmt for Go. Each parser is compared with its own tree of the undamaged file.

use std::io::Write;
use std::process::{Command, ExitCode, Stdio};

use smalti::fuzz::{Harness, Outcome, Report, Sample, Subject, Tally, TemperTable};
use smalti_bench::corpus::{self, File, GO, file};
use smalti_bench::peers::Dialect;
use smalti_bench::{Failure, Options, Table, percent};

const JAVASCRIPT: &[File] = &[
    file("express@4.21.2", "lib"),
    file("fastify@5.2.0", "lib"),
    file("jquery@3.7.1", "src"),
    file("three@0.160.0", "src"),
];
const TYPESCRIPT: &[File] = &[
    file("@tanstack/react-router@1.95.1", "src"),
    file("rxjs@7.8.1", "src"),
    file("zod@3.25.76", "src"),
];
const GO_FOLDERS: &[File] =
    &[file(GO, "src/encoding"), file(GO, "src/net/http"), file(GO, "src/text")];

fn main() -> ExitCode {
    smalti_bench::run(&[
        ("javascript", "one slip in a real file", |options| {
            compare(options, Dialect::JavaScript, JAVASCRIPT)
        }),
        ("typescript", "one slip in a real file", |options| {
            compare(options, Dialect::TypeScript, TYPESCRIPT)
        }),
        ("go", "one slip in a real file", |options| compare(options, Dialect::Go, GO_FOLDERS)),
        ("temper", "Temper's benchmark", temper),
    ])
}

struct TreeSitter(Dialect);

impl Subject for TreeSitter {
    fn name(&self) -> &str {
        "tree-sitter"
    }

    fn parse(&self, text: &str) -> Outcome {
        let mut outcome = Outcome::default();
        let Some(tree) = self.0.tree_sitter().parse(text, None) else { return outcome };
        let (mut cursor, mut error_end) = (tree.walk(), None);
        for index in 0..tree.root_node().descendant_count() {
            cursor.goto_descendant(index);
            let node = cursor.node();
            if node.is_error() || node.is_missing() {
                // An error inside another is not counted again.
                if error_end.is_none_or(|end| node.start_byte() >= end) {
                    outcome.add_error(node.byte_range());
                    error_end = Some(node.end_byte());
                }
            } else if node.is_named() && !node.is_extra() {
                outcome.add_node(node.kind(), node.byte_range());
            }
        }
        // A missing token that the grammar hides has no node.
        if error_end.is_none() && tree.root_node().has_error() {
            outcome.add_error(tree.root_node().byte_range());
        }
        outcome
    }
}

fn gofmt_accepts(text: &str) -> std::io::Result<bool> {
    let mut gofmt = Command::new("gofmt");
    let mut child =
        gofmt.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    child.stdin.take().map(|mut input| input.write_all(text.as_bytes())).transpose()?;
    Ok(child.wait()?.success())
}

fn judge(dialect: Dialect) -> Result<impl Fn(&str) -> bool + Send + Sync, Failure> {
    if dialect == Dialect::Go {
        gofmt_accepts("package p").map_err(|cause| format!("cannot run gofmt: {cause}"))?;
    }
    Ok(move |text: &str| match dialect.oxc(text) {
        Some((accepted, _)) => accepted,
        None => gofmt_accepts(text).expect("gofmt ran before"),
    })
}

fn compare(options: &Options, dialect: Dialect, folders: &[File]) -> Result<(), Failure> {
    let (language, peer) = (dialect.smalti()?, TreeSitter(dialect));
    let judge = judge(dialect)?;
    let mut samples = Vec::new();
    for folder in options.select(folders)? {
        for path in folder.walk(dialect.extension())? {
            let text = corpus::read(&path)?;
            if (1000..12_000).contains(&text.len()) && text.lines().all(|line| line.len() < 200) {
                samples.push(Sample::new(path.display().to_string(), text));
            }
        }
    }
    let (found, harness) =
        (samples.len(), Harness::new(language).with_seed(options.seed).with_judge(judge));
    for subject in [language as &dyn Subject, &peer] {
        let clean = harness.clone().with_subject(subject).with_cases(0).run(&samples);
        samples.retain(|sample| clean.unmeasured().all(|name| name != sample.name));
    }
    let harness = harness.with_cases(options.runs(3000) as u64);
    let reports = [harness.run(&samples), harness.with_subject(&peer).run(&samples)];
    println!("{} of {found} files, which all three parsers accept.\n", samples.len());
    println!("{}", table(&reports));
    if options.verbose {
        reports[0].worst().iter().for_each(|escape| println!("{escape}"));
        reports[0].unnoticed().iter().for_each(|slip| println!("not noticed: {slip}"));
    }
    match reports[0].violations().first() {
        Some(violation) => Err(violation.clone().into()),
        None => Ok(()),
    }
}

fn table([ours, theirs]: &[Report; 2]) -> Table {
    let mut table = Table::new(&[
        "mutation",
        "invalid",
        "Smalti: contained",
        "noticed",
        "one error",
        "tree-sitter: contained",
        "noticed",
        "one error",
    ]);
    let mut row = |name: &str, tallies: [&Tally; 2]| {
        let shares = tallies.into_iter().flat_map(|tally| {
            let counts = [tally.contained, tally.noticed, tally.one_error];
            counts.map(|count| percent(count as usize, tally.invalid as usize))
        });
        table.row([name.into(), tallies[0].invalid.to_string()].into_iter().chain(shares));
    };
    for ((mutation, ours), (_, theirs)) in ours.tallies().zip(theirs.tallies()) {
        row(mutation.name(), [ours, theirs]);
    }
    row("all", [&ours.total(), &theirs.total()]);
    table
}

fn temper(_: &Options) -> Result<(), Failure> {
    let mut table = Table::new(&[
        "parser",
        "removals",
        "outer before",
        "inner before",
        "inner after",
        "outer after",
        "error",
    ]);
    let peer = TreeSitter(Dialect::JavaScript);
    let subjects: [(_, &dyn Subject); 3] = [
        ("Smalti, toy", smalti::toy()),
        ("Smalti, JavaScript", smalti::javascript()),
        ("tree-sitter, JavaScript", &peer),
    ];
    for (name, subject) in subjects {
        let found = TemperTable::measure(subject).ok_or(format!("{name} rejects the program"))?;
        let counts = [found.cases()].into_iter().chain(found.survivals()).chain([found.errors()]);
        table.row([name.into()].into_iter().chain(counts.map(|count| count.to_string())));
    }
    println!("{table}");
    Ok(())
}
