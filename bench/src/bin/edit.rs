//! `Parse::edit` beside tree-sitter's incremental parse.
//!
//! Each edit changes one character at a random place and is then undone. Smalti's time includes
//! changing its text, and its AST and diagnostics. tree-sitter's is `Tree::edit` and the parse.

use std::process::ExitCode;
use std::time::Duration;

use smalti::fuzz::{Mutation, Mutator};
use smalti::{Edit, Parse, TextRange};
use smalti_bench::peers::Dialect;
use smalti_bench::timing::{Times, timed};
use smalti_bench::{Failure, Options, Table, corpus, milliseconds, ratio};
use tree_sitter::{InputEdit, Point};

fn main() -> ExitCode {
    smalti_bench::run(&[
        ("letter", "a letter typed at the end of a name", |options| measure(options, 200, letter)),
        ("opener", "an opening bracket deleted", |options| measure(options, 40, opener)),
        ("closer", "a closing bracket deleted", |options| measure(options, 40, closer)),
        ("quote", "a closing quote deleted", |options| measure(options, 40, quote)),
    ])
}

/// Draws an edit of a text by a seed, or declines the seed.
type Draw = fn(&Mutator<'_>, &Parse, u64) -> Option<Edit>;

fn letter(mutator: &Mutator<'_>, parse: &Parse, seed: u64) -> Option<Edit> {
    let token = mutator.pick(Mutation::TokenDropped, seed)?.range;
    let word = parse.text()[token].trim_end();
    let tokens = parse.language().parser().lexer().tokenize(word);
    let end = token.start() + smalti::TextSize::of(word);
    (tokens[0].kind == smalti::lexer::TokenKind::NAME)
        .then(|| Edit::new(TextRange::empty(end), "q"))
}

fn opener(mutator: &Mutator<'_>, _: &Parse, seed: u64) -> Option<Edit> {
    mutator.pick(Mutation::OpenerDropped, seed).map(first_byte)
}

fn closer(mutator: &Mutator<'_>, _: &Parse, seed: u64) -> Option<Edit> {
    mutator.pick(Mutation::CloserDropped, seed).map(first_byte)
}

fn quote(mutator: &Mutator<'_>, _: &Parse, seed: u64) -> Option<Edit> {
    mutator.pick(Mutation::QuoteDropped, seed)
}

fn first_byte(slip: Edit) -> Edit {
    Edit::new(TextRange::at(slip.range.start(), 1.into()), "")
}

fn measure(options: &Options, edits: usize, draw: Draw) -> Result<(), Failure> {
    let mut table = Table::new(&[
        "file",
        "tree-sitter median",
        "Smalti median",
        "speed",
        "tree-sitter 95th",
        "Smalti 95th",
        "speed",
    ]);
    for file in options.select(&[corpus::REACT_DOM, corpus::COMPILER])? {
        let text = file.read()?;
        let language = Dialect::JavaScript.smalti()?;
        let (fresh, mutator) = (language.parse(&*text), Mutator::new(language, &text));
        let (mut ours, mut peer) = (language.parse(&*text), Peer::new(&text)?);
        let mut times: [[Times; 2]; 2] = Default::default();
        let drawn = (options.seed << 32..).filter_map(|seed| draw(&mutator, &fresh, seed));
        for edit in drawn.take(options.runs(edits)) {
            let typed = TextRange::at(edit.range.start(), smalti::TextSize::of(&edit.text));
            let undo = Edit::new(typed, &text[edit.range]);
            for (edit, [peer_times, our_times]) in [edit, undo].iter().zip(&mut times) {
                peer_times.push(peer.edit(edit)?);
                let (done, time) = timed(|| ours.edit(edit));
                done?;
                our_times.push(time);
            }
        }
        if !ours.ast().same_shape(fresh.ast()) || ours.diagnostics() != fresh.diagnostics() {
            return Err(
                format!("after the edits, {} differs from a fresh parse", file.name()).into()
            );
        }
        for (name, [peer, ours]) in [file.name(), "  undone".into()].into_iter().zip(times) {
            let cells = [50, 95].into_iter().flat_map(|rank| {
                let (peer, ours) = (peer.percentile(rank), ours.percentile(rank));
                [milliseconds(peer), milliseconds(ours), ratio(peer, ours)]
            });
            table.row([name].into_iter().chain(cells));
        }
    }
    println!("{table}");
    Ok(())
}

/// A text with tree-sitter's tree of it.
struct Peer {
    parser: tree_sitter::Parser,
    tree: tree_sitter::Tree,
    text: String,
}

impl Peer {
    fn new(text: &str) -> Result<Peer, Failure> {
        let mut parser = Dialect::JavaScript.tree_sitter();
        let tree = parser.parse(text, None).ok_or("tree-sitter gave no tree")?;
        Ok(Peer { parser, tree, text: text.into() })
    }

    /// Makes an edit that stays within one line.
    fn edit(&mut self, edit: &Edit) -> Result<Duration, Failure> {
        let (start, end) = (usize::from(edit.range.start()), usize::from(edit.range.end()));
        let row = self.text[..start].matches('\n').count();
        let line = self.text[..start].rfind('\n').map_or(0, |at| at + 1);
        let new_end = start + edit.text.len();
        let change = InputEdit {
            start_byte: start,
            old_end_byte: end,
            new_end_byte: new_end,
            start_position: Point::new(row, start - line),
            old_end_position: Point::new(row, end - line),
            new_end_position: Point::new(row, new_end - line),
        };
        self.text.replace_range(start..end, &edit.text);
        let (tree, time) = timed(|| {
            self.tree.edit(&change);
            self.parser.parse(&self.text, Some(&self.tree))
        });
        self.tree = tree.ok_or("tree-sitter gave no tree")?;
        Ok(time)
    }
}
