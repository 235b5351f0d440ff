//! Trees made by a definition's own parser.
//!
//! The chart only says which holes and ghosts to add. The parser is then given the result, with
//! grout for each large subtree, so that a tree is always the one that a full parse would give.

use rustc_hash::FxHashMap;
use smalti_language::Parse;
use smalti_lexer::{Flags, Token, TokenKind};
use smalti_opp::{Decoded, Event, Probe};
use smalti_preparse::Semicolons;

use super::tree::Origin;
use super::{Child, Engine, Leaf, Tree};
use crate::Assistant;
use crate::grammar::{FormId, Piece, SortId};

/// A subtree of at most this many leaves is given to the parser as they are, for guards to see.
const SMALL: usize = 8;

/// The parser's input, and what each token stands for.
#[derive(Default)]
struct Tape {
    tokens: Vec<Token>,
    children: Vec<Child>,
    /// The subtrees that were taken apart, by their first token and the one after their last.
    known: FxHashMap<(usize, usize), Tree>,
}

impl Assistant {
    /// The cover tree of `parse`, as subtrees for a partial parse to reuse.
    pub fn tree(&self, parse: &Parse) -> Tree {
        self.tree_without(&self.own(parse), 0..0)
    }

    /// The same, less the trivia in `cut` and that at the end of the text.
    pub(super) fn tree_without(&self, parse: &Parse, cut: std::ops::Range<usize>) -> Tree {
        let (text, mut end) = (parse.text(), 0);
        let leaf = |token: &Token| {
            let mut leaf = match self.piece(token) {
                Piece::Sort(sort) => Leaf::hole(&self.grammar, sort),
                _ if self.is_unwritten_semicolon(token) => self.unwritten(token.kind),
                _ => Leaf::missing(&self.grammar, token.kind.into()),
            };
            if !(self.is_unwritten_semicolon(token)
                || token.is(Flags::OWED) && token.range().is_empty())
            {
                let from = if end == cut.start { cut.end } else { end };
                leaf.trivia = text.get(from..token.start.into()).unwrap_or("").into();
                (leaf.origin, leaf.text) = (Origin::Written, text[token.range()].into());
                end = from.max(token.end.into());
            }
            Child::Leaf(leaf.noting(token.flags))
        };
        let tokens = parse.cover().tokens();
        let tape = Tape {
            children: tokens.iter().map(leaf).collect(),
            tokens: tokens.to_vec(),
            ..Tape::default()
        };
        self.build(tape, parse.cover().events())
    }

    fn unwritten(&self, semicolon: TokenKind) -> Leaf {
        Leaf { origin: Origin::Unwritten, ..Leaf::missing(&self.grammar, semicolon.into()) }
    }

    pub(super) fn token_of(&self, leaf: &Leaf) -> Token {
        let mut token = match leaf.piece {
            Piece::Token(terminal) => self.token(self.kind(terminal), leaf.layout()),
            Piece::Sort(sort) => self.grout(sort, leaf.layout()),
            _ => self.token(TokenKind::UNKNOWN, leaf.layout()),
        };
        token.flags |= leaf.flags
            | if leaf.origin == Origin::Unwritten { Flags::SYNTHETIC } else { Flags::NONE };
        token
    }

    fn grout(&self, sort: SortId, layout: Flags) -> Token {
        let grout = self.table().grammar().sorts.get(sort.index()).and_then(|sort| sort.grout);
        self.token(grout.unwrap_or(TokenKind::UNKNOWN), layout)
    }

    /// The tree of a whole text, if the parser takes `children` as one.
    pub(super) fn meld_text(&self, children: Vec<Child>) -> Option<Tree> {
        self.meld(Tape::default(), children)
    }

    /// The tree of one term of `sort`.
    pub(super) fn meld_term(&self, sort: SortId, children: Vec<Child>) -> Option<Tree> {
        let Some(start) = self.table().grammar().sorts[sort.index()].transition else {
            return self.meld_text(children);
        };
        let mut tape = Tape::default();
        tape.tokens.push(self.token(start, Flags::NONE));
        tape.children.push(Child::Leaf(self.unwritten(start)));
        match self.meld(tape, children)?.children() {
            [_, Child::Tree(term)] => Some(term.clone()),
            _ => None,
        }
    }

    fn meld(&self, mut tape: Tape, children: Vec<Child>) -> Option<Tree> {
        let end = Child::Leaf(Leaf::written(TokenKind::END.into(), "", ""));
        for child in children.into_iter().chain([end]) {
            self.end_line(&mut tape, &child);
            self.lay(&mut tape, child)?;
        }
        smalti_preparse::link(self.vocabulary(), &mut tape.tokens);
        let (mut events, all) = (Vec::new(), tape.tokens.len());
        let taken = Probe::new(self.table()).record(&tape.tokens, 0..all, &mut events);
        (taken == all).then(|| self.build(tape, &events))
    }

    /// Adds the semicolon that the preparser would put before `next`.
    fn end_line(&self, tape: &mut Tape, next: &Child) {
        if let Semicolons::Lexical { after, .. } = self.parser().preparser().semicolons()
            && next.edge(<[_]>::first).is_some_and(|leaf| leaf.layout() == Flags::LAYOUT)
            && let Some(last) = tape.children.last().and_then(|last| last.edge(<[_]>::last))
            && after.contains(self.token_of(last).kind)
            && let Some(semicolon) = self.table().semicolon()
        {
            self.lay(tape, Child::Leaf(self.unwritten(semicolon)));
        }
    }

    /// `None` for a subtree of another grammar.
    fn lay(&self, tape: &mut Tape, child: Child) -> Option<()> {
        let token = match &child {
            Child::Leaf(leaf) => self.token_of(leaf),
            Child::Tree(tree)
                if child.size() <= SMALL
                    && tree.is_complete()
                    && Engine::Defined(self).piece(&child) == Piece::Term(tree.form()) =>
            {
                let first = tape.tokens.len();
                tape.tokens.extend(tree.leaves().map(|leaf| self.token_of(leaf)));
                tape.children.extend(tree.leaves().cloned().map(Child::Leaf));
                tape.known.insert((first, tape.tokens.len()), tree.clone());
                return Some(());
            }
            Child::Tree(tree) => {
                let layout = child.edge(<[_]>::first).map_or(Flags::NONE, Leaf::layout);
                self.grout(self.grammar.forms.get(tree.form().index())?.sort, layout)
            }
        };
        tape.tokens.push(token);
        tape.children.push(child);
        Some(())
    }

    fn build(&self, tape: Tape, events: &[Event]) -> Tree {
        let (table, mut leaves) = (self.table(), tape.children.into_iter());
        let admits = |edge, form| self.language.lowering().admits(edge, form);
        let mut done: Vec<Child> = Vec::new();
        for part in table.decode(events, Some(&admits)) {
            let Decoded::Node { form, tokens, children } = part else {
                done.extend(match part {
                    Decoded::Semicolon => {
                        table.semicolon().map(|it| Child::Leaf(self.unwritten(it)))
                    }
                    _ => leaves.next(),
                });
                continue;
            };
            let (form, mut inner) =
                (FormId::new(form.index()), done.split_off(done.len() - children));
            if tokens.end == tape.tokens.len() {
                // This is the root, and the end of the text is no part of it.
                inner.pop();
                return Tree::new(&self.grammar, form, inner);
            }
            let is_grout = (children, tokens.len()) == (1, 1)
                && table.grout_sort(tape.tokens[tokens.start].kind).is_some()
                && self.grammar.state(self.grammar.form(form).start).edges.is_empty();
            match tape.known.get(&(tokens.start, tokens.end)).filter(|known| known.form() == form) {
                _ if is_grout => done.extend(inner),
                Some(known) => done.push(Child::Tree(known.clone())),
                None => done.push(Child::Tree(Tree::new(&self.grammar, form, inner))),
            }
        }
        Tree::new(&self.grammar, FormId::default(), done)
    }
}
