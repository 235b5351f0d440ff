//! The walk that turns a tree into a document.
//!
//! A node is *planned*: its parts become a row of [`Step`]s, in which a child or a pair of brackets is one
//! step that is planned in its turn. The steps wait on a stack, so the depth of the tree costs no recursion.

mod brackets;
mod chains;
mod gaps;
mod hugs;
mod markup;
mod operators;
mod parts;
mod sequence;
mod spacing;
mod templates;
mod tokens;

use rustc_hash::{FxHashMap, FxHashSet};
use smalti_ast::spans::Written;
use smalti_ast::{Ast, Node, NodeId};
use smalti_lexer::{Lexer, TextRange};

use crate::document::{Document, GroupId, Printed, Reach};
use crate::marks::Mark;
use crate::rules::Gap;
use crate::style::Chosen;
use crate::{FormatOptions, Style, Wrap, line_end_of};
use parts::{Part, Parts, Piece};

/// What is to be printed, and how.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The language's style.
    pub style: &'a Style,
    /// The user's choices.
    pub options: &'a FormatOptions,
    /// Where the text has slips. The statements that hold them are left as they are.
    pub slips: &'a [TextRange],
    /// Whether separators, parentheses and quotes may be added, dropped or changed.
    pub may_respell: bool,
    /// Whether the gaps that the definition states are used, and not only those that follow from its rules.
    pub obeys_spacings: bool,
    /// Whether [`Printed::edits`] will be asked for.
    pub has_edits: bool,
}

/// A node whose parts are being planned.
#[derive(Clone, Copy)]
struct Frame<'a> {
    node: Node<'a>,
    parent: Option<Node<'a>>,
    chosen: Chosen<'a>,
    /// Its first and last token.
    first: u32,
    last: u32,
}

/// What a node's place means for the line breaks in it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Stance {
    Plain,
    /// If it takes several lines then it has begun one, so its further lines need no indentation.
    Fresh,
    /// The same, and it breaks whenever the group around it does, as the test of an `if` does.
    Inside,
    /// It is the head of a chain, or the operand of a prefix.
    Head,
    /// It is a conditional in a branch of another, and breaks when that does.
    Branch,
    /// It is one of several items in brackets.
    Item,
}

#[derive(Clone, Copy)]
enum Step<'a> {
    /// A child, with its parent.
    Node(Part<'a>, Node<'a>, Stance),
    /// The part of a frame that is a pair of brackets, by its index in the row of parts that has it.
    Brackets(Frame<'a>, Parts, usize, Stance),
    Token(u32),
    /// A token that is not written.
    Skip(u32),
    /// The gap before the next token, with its comments, and how much deeper a new line goes.
    Gap(Gap, i8),
    /// The same before an item, where a blank line is kept.
    Item(Gap, i8),
    /// The same before a closer. The number is for the comments, and the closer's line goes no deeper.
    Close(Gap, i8),
    /// The comments before the next token, if they lie in the middle of a line.
    Comments,
    /// A line break that may come where no gap between tokens is.
    Line(Gap, i8),
    /// The next line break leaves a blank line.
    Blank,
    Text(&'a str),
    /// A text for a group that is broken, or for one that is not.
    Maybe(&'a str, bool),
    Begin(Reach),
    /// It begins the group of what follows this arrow.
    BeginBody(u32),
    End,
    Shift,
    /// From here no line breaks that need not, or from here on they may again.
    Press(bool),
    /// The innermost group is broken from here on if that of the body after this arrow was.
    Adopt(u32),
    /// The semicolon that is not written after this token is left out.
    Unclose(u32),
}

struct Printer<'a> {
    job: Job<'a>,
    style: &'a Style,
    lexer: &'a Lexer,
    text: &'a str,
    tokens: &'a [Written],
    /// For each closer, its opener.
    openers: Vec<u32>,
    comments: Vec<TextRange>,
    /// The nodes whose text is kept.
    kept: FxHashSet<NodeId>,
    /// The separators inside nodes that are not written.
    dropped: FxHashSet<u32>,
    document: Document<'a>,
    /// The next token and comment to be written, and the last token that was.
    next: u32,
    next_comment: usize,
    previous: Option<u32>,
    /// Whether nothing stands between the last token and the next so far.
    is_touching: bool,
    /// Whether a semicolon that the author left out is still to be written.
    owes_semicolon: bool,
    owes_blank: bool,
    /// How many of the holes of templates around are to stay on one line.
    presses: usize,
    /// The group of what follows each arrow, and the tokens that follow a `case` with its statements.
    bodies: FxHashMap<u32, GroupId>,
    clause_ends: FxHashSet<u32>,
    /// The parts of every node that has been planned.
    parts: Vec<Part<'a>>,
    /// The steps of the node that is being planned.
    plan: Vec<Step<'a>>,
}

/// Lays out `ast`.
pub fn print(ast: &Ast, job: Job<'_>) -> Printed {
    let (text, tokens, rules) = (ast.text(), &ast.spans().tokens[..], &job.style.rules);
    let mut openers = vec![0; tokens.len()];
    for (at, token) in (0..).zip(tokens) {
        token.partner().into_iter().for_each(|closer| openers[closer] = at);
    }
    let mut printer = Printer {
        job,
        style: job.style,
        lexer: ast.cover_tree().parser().lexer(),
        text,
        tokens,
        openers,
        comments: ast.comments().map(|comment| comment.range).collect(),
        kept: kept(ast, job),
        dropped: FxHashSet::default(),
        document: Document::new(tokens.len()),
        next: 0,
        next_comment: 0,
        previous: None,
        is_touching: false,
        owes_semicolon: false,
        owes_blank: false,
        presses: 0,
        bodies: FxHashMap::default(),
        clause_ends: FxHashSet::default(),
        parts: Vec::with_capacity(tokens.len() * 2),
        plan: Vec::new(),
    };
    printer.run(ast.root());
    let FormatOptions { width, indent, line_end } = *job.options;
    let (width, indent) = (width.unwrap_or(rules.width as usize), indent.unwrap_or(rules.indent));
    printer.document.render(
        text,
        width,
        indent,
        line_end.unwrap_or_else(|| line_end_of(text)),
        job.has_edits,
    )
}

/// The owners of the comments that switch formatting off, and the statements that hold slips.
fn kept(ast: &Ast, Job { style, slips, .. }: Job<'_>) -> FxHashSet<NodeId> {
    let switched = ast.comments().filter(|it| style.is_switch(it.text)).map(|it| it.owner);
    let is_statement = |node: &Node<'_>| {
        let is_outermost = node.parent().is_some_and(|parent| parent.parent().is_none());
        is_outermost || node.sort_id().is_some() && node.sort_id() == style.statement
    };
    let holders = slips.iter().filter_map(|&slip| {
        let around = ast.node_at(slip.start()).ancestors();
        let mut all = [ast.node_at(slip.start())].into_iter().chain(around);
        all.find(|node| node.range().contains_range(slip) && is_statement(node))
    });
    switched.filter(|owner| owner.parent().is_some()).chain(holders).map(Node::id).collect()
}

impl<'a> Printer<'a> {
    fn run(&mut self, root: Node<'a>) {
        self.open_text();
        if let Some(last) = (self.tokens.len() as u32).checked_sub(1) {
            let frame = self.frame(root, None, 0, last);
            match self.split(frame) {
                Some(parts) if self.holds_lines(frame, parts) => {
                    self.lines(frame, parts, Gap::Hard, 0)
                }
                Some(parts) => self.form(frame, parts, Stance::Plain),
                None => self.verbatim(0, last),
            }
        }
        let mut pending: Vec<Step<'a>> = self.plan.drain(..).rev().collect();
        while let Some(step) = pending.pop() {
            self.take(step);
            pending.extend(self.plan.drain(..).rev());
        }
        self.close_text();
    }

    #[inline]
    fn take(&mut self, step: Step<'a>) {
        match step {
            Step::Node(part, parent, stance) => self.node(part, parent, stance),
            Step::Brackets(frame, parts, at, stance) => self.brackets(frame, parts, at, stance),
            Step::Token(token) => self.token(token),
            Step::Skip(token) => self.skip(token),
            Step::Gap(gap, indent) => self.gap(gap, indent, gaps::Place::Between),
            Step::Item(gap, indent) => self.gap(gap, indent, gaps::Place::BeforeItem),
            Step::Close(gap, indent) => self.gap(gap, indent, gaps::Place::BeforeCloser),
            Step::Comments => self.comments_in_line(),
            Step::Line(gap, indent) => {
                let is_blank = std::mem::take(&mut self.owes_blank);
                self.line(gap, indent, is_blank);
            }
            Step::Blank => self.owes_blank = true,
            Step::Text(text) => self.added(text),
            Step::Maybe(text, is_broken) => self.document.maybe(text, is_broken),
            Step::Begin(reach) => _ = self.document.begin(self.reach(reach)),
            Step::BeginBody(arrow) => {
                _ = self.bodies.insert(arrow, self.document.begin(self.reach(Reach::Whole)))
            }
            Step::End => self.document.end(),
            Step::Press(begins) => {
                self.presses = if begins { self.presses + 1 } else { self.presses - 1 }
            }
            Step::Shift => self.document.shift(),
            Step::Adopt(arrow) => {
                self.bodies.remove(&arrow).into_iter().for_each(|it| self.document.adopt(it))
            }
            Step::Unclose(token) => self.owes_semicolon &= self.previous != Some(token),
        }
    }

    /// Where the author's lines are kept, the width breaks no group.
    fn reach(&self, reach: Reach) -> Reach {
        if (self.keeps_lines() || self.presses > 0) && !matches!(reach, Reach::Broken) {
            Reach::Flat
        } else {
            reach
        }
    }

    #[inline]
    fn keeps_lines(&self) -> bool {
        self.style.rules.keeps_lines
    }

    #[inline]
    fn frame(&self, node: Node<'a>, parent: Option<Node<'a>>, first: u32, last: u32) -> Frame<'a> {
        Frame { node, parent, chosen: self.style.choose(node, parent), first, last }
    }

    /// The frame of `part`, if it is a child of `parent`.
    #[inline]
    fn frame_of(&self, part: Part<'a>, parent: Node<'a>) -> Option<Frame<'a>> {
        Some(self.frame(part.node()?, Some(parent), part.first, part.last))
    }

    #[inline]
    fn mark(&self, token: u32) -> Mark {
        self.tokens.get(token as usize).map_or(Mark::Closer, |it| self.style.marks.of(it.kind))
    }

    #[inline]
    fn spelling(&self, token: u32) -> &'a str {
        &self.text[self.tokens[token as usize].range()]
    }

    fn node(&mut self, part: Part<'a>, parent: Node<'a>, stance: Stance) {
        let Some(frame) = self.frame_of(part, parent) else { return };
        let layout = frame.chosen.layout;
        let is_kept =
            layout.is_verbatim || !self.kept.is_empty() && self.kept.contains(&frame.node.id());
        if is_kept || frame.node.is_error() {
            return self.verbatim(part.first, part.last);
        } else if part.first == part.last && layout.wrap == Wrap::AsWritten {
            return self.token(part.first);
        }
        match self.split(frame) {
            Some(parts) if layout.wrap != Wrap::AsWritten && self.job.may_respell => {
                self.wrapped(frame, parts, stance)
            }
            Some(parts) => self.form(frame, parts, stance),
            None => self.verbatim(part.first, part.last),
        }
    }

    /// Plans a node by the shape of its parts.
    fn form(&mut self, frame: Frame<'a>, parts: Parts, stance: Stance) {
        if self.mark(frame.first) == Mark::Template && self.is_template(parts) {
            self.template(frame, parts);
        } else if !self.markup(frame, parts) && !self.chain(frame, parts) {
            self.run_of(frame, parts, stance);
        }
    }

    /// Plans some parts of a node that stand together.
    fn run_of(&mut self, frame: Frame<'a>, parts: Parts, stance: Stance) {
        if parts.len() == 1 {
            self.part(frame, parts, 0, stance);
        } else if !self.conditional(frame, parts, stance) && !self.operators(frame, parts, stance) {
            self.sequence(frame, parts);
        }
    }

    /// Plans the part with the index `at` in `parts`.
    #[inline]
    fn part(&mut self, frame: Frame<'a>, parts: Parts, at: usize, stance: Stance) {
        let part = self.at(parts, at);
        self.plan.push(match part.piece {
            Piece::Token | Piece::Name => Step::Token(part.first),
            Piece::Node(_) => Step::Node(part, frame.node, stance),
            Piece::Brackets(_) => Step::Brackets(frame, parts, at, stance),
        });
    }
}
