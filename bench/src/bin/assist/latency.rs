//! What an editor waits for, on files of about 1,000 lines that are already parsed.

use std::time::Duration;

use smalti::assist::{Assistant, CompletionOptions, Depth, RepairOptions};
use smalti::fuzz::{Mutation, Mutator};
use smalti::{Edit, Parse, TextRange, TextSize};
use smalti_bench::corpus::{File, file};
use smalti_bench::timing::{Times, cpu, interleave, timed};
use smalti_bench::{Failure, Options, Table, milliseconds, percent};

use crate::Draw;

const FILES: &[File] = &[
    file("express@4.21.2", "lib/response.js"),
    file("fastify@5.2.0", "lib/reply.js"),
    file("jquery@3.7.1", "src/event.js"),
    file("three@0.160.0", "src/core/Object3D.js"),
    file("three@0.160.0", "src/math/Matrix4.js"),
];

const SLIPS: [Mutation; 4] = [
    Mutation::TokenDropped,
    Mutation::CloserDropped,
    Mutation::OpenerDropped,
    Mutation::StrayToken,
];

/// The times of one file, how many cases it had, and how many of them came out right.
#[derive(Default)]
struct Tally {
    times: Times,
    cases: usize,
    right: usize,
}

impl Tally {
    fn judge(&mut self, is_right: bool) {
        self.cases += 1;
        self.right += usize::from(is_right);
    }
}

/// A row for each file. The time of a full parse is there for scale.
fn tabulate(
    options: &Options,
    outcome: &str,
    measure: impl Fn(&Assistant, &Parse, &mut Tally),
) -> Result<(), Failure> {
    let mut table =
        Table::new(&["file", "lines", "parse", "cases", outcome, "median", "95th", "longest"]);
    let assistant = Assistant::new(smalti::javascript());
    for file in options.select(FILES)? {
        let (parse, mut tally) = (assistant.language().parse(file.read()?), Tally::default());
        let [full] = interleave(9, [&mut || cpu(|| assistant.language().parse(parse.text()))]);
        measure(&assistant, &parse, &mut tally);
        let about =
            [file.name(), parse.text().lines().count().to_string(), milliseconds(full.median())];
        let cases = [tally.cases.to_string(), percent(tally.right, tally.cases)];
        let times = [50, 95, 100].map(|rank| milliseconds(tally.times.percentile(rank)));
        table.row(about.into_iter().chain(cases).chain(times));
    }
    println!("{table}");
    Ok(())
}

pub fn repair(options: &Options) -> Result<(), Failure> {
    tabulate(options, "mended", |assistant, parse, tally| {
        let (language, text) = (assistant.language(), parse.text());
        let mutator = Mutator::new(language, text);
        for slip in SLIPS {
            let edits = (options.seed << 32..).map_while(|seed| mutator.pick(slip, seed));
            let broken =
                edits.filter_map(|edit| Some(language.parse(Edit::apply(&[edit], text).ok()?)));
            for broken in broken.filter(|broken| !broken.is_valid()).take(options.runs(50)) {
                let (best, time) =
                    timed(|| assistant.repairs(&broken, &RepairOptions::default()).next());
                tally.times.push(time);
                tally.judge(
                    best.and_then(|it| it.apply(broken.text()).ok())
                        .is_some_and(|text| language.parse(text).is_valid()),
                );
            }
        }
    })
}

/// Half of the cases are in the whole file, and half in a copy whose line is cut at the cursor.
pub fn complete(options: &Options) -> Result<(), Failure> {
    tabulate(options, "answered", |assistant, parse, tally| {
        let (tokens, mut draw) = (parse.cover().tokens(), Draw(options.seed));
        for case in 0..options.runs(200) {
            let at = tokens[draw.below(tokens.len())].start;
            let (before, after) = parse.text().split_at(at.into());
            let kept = if case % 2 == 0 { 0 } else { after.find('\n').unwrap_or(0) };
            let parse = assistant.language().parse([before, &after[kept..]].concat());
            let (completion, time) = timed(|| {
                assistant.complete(
                    &parse,
                    at,
                    &CompletionOptions::default().with_depth(Depth::Nested),
                )
            });
            tally.times.push(time);
            tally.judge(!completion.next.is_empty());
        }
    })
}

/// Beckmann and others' experiment: each statement of one line is taken out and typed again.
pub fn typing(options: &Options) -> Result<(), Failure> {
    tabulate(options, "same tree", |assistant, parse, tally| {
        let is_statement =
            |kind: &str| kind.ends_with("Statement") || kind.ends_with("Declaration");
        let statements = parse.ast().descendants().filter(|node| is_statement(node.kind()));
        let starts_line = |range: &TextRange| {
            parse.text()[..range.start().into()].trim_end_matches([' ', '\t']).ends_with('\n')
        };
        let lines = statements.filter(|node| !node.text().contains('\n')).map(|node| node.range());
        let whole = format!("{:?}", assistant.tree(parse));
        for line in lines.filter(starts_line).take(options.runs(usize::MAX)) {
            let tree = retype(assistant, parse.text(), line, |time| tally.times.push(time));
            if tree != whole {
                eprintln!("another tree for `{}`", &parse.text()[line]);
            }
            tally.judge(tree == whole);
        }
    })
}

/// The tree after `line` is typed into the text without it, with the first choice taken at the end.
fn retype(
    assistant: &Assistant,
    text: &str,
    line: TextRange,
    mut note: impl FnMut(Duration),
) -> String {
    let without = Edit::apply(&[Edit::new(line, "")], text).unwrap_or_default();
    let start: TextSize = line.start();
    let mut editor = assistant.editor(&assistant.language().parse(without), start);
    text[line].chars().for_each(|key| note(cpu(|| editor.key(key))));
    editor.choose(0);
    format!("{:?}", editor.tree())
}
