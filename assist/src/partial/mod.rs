//! Partial parsing: characters and existing subtrees to trees with holes.
//!
//! Beckmann and others modify a recursive descent parser, list every partial tree, and then drop
//! those that more typing could reach. The chart gives the remaining ones directly: for each form
//! that can take the last token, the cheapest way to close everything around it.

mod editor;
mod melded;
mod query;
mod spine;
mod tree;

pub use editor::{Editor, Outcome};
pub use tree::{Child, Leaf, Tree};

use crate::Assistant;
use crate::grammar::{Grammar, Piece, SortId};
use crate::lexeme::Lexicon;
use query::Query;

/// One part of the input of a partial parse.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Input<'a> {
    /// Characters.
    Text(&'a str),
    /// A subtree from an earlier parse with the same grammar. The results have this very node.
    Tree(Tree),
}

/// What makes the trees: the chart itself, or a definition's own parser.
#[derive(Debug, Clone, Copy)]
enum Engine<'a> {
    Plain(&'a Grammar),
    Defined(&'a Assistant),
}

impl Grammar {
    /// The least trees of the nonterminal `sort` that begin with `input`, with holes for the rest.
    ///
    /// The last token may be the start of a longer one. A tree that could be reached by typing on
    /// after another is left out. There are none if no nonterminal is called `sort`.
    ///
    /// ```
    /// use smalti_assist::{Grammar, Input};
    ///
    /// let grammar = Grammar::from_bnf("E -> E + E | new E | <name>")?;
    /// let trees = grammar.parse_partial("E", &[Input::Text("n")]);
    /// assert_eq!(trees.iter().map(|tree| tree.to_string()).collect::<Vec<_>>(), ["n", "new _"]);
    /// # Ok::<(), smalti_assist::BnfError>(())
    /// ```
    pub fn parse_partial(&self, sort: &str, input: &[Input<'_>]) -> Vec<Tree> {
        Engine::Plain(self).parse_partial(sort, input)
    }
}

impl Assistant {
    /// As [`Grammar::parse_partial`], for a sort of the definition such as `Expr`.
    pub fn parse_partial(&self, sort: &str, input: &[Input<'_>]) -> Vec<Tree> {
        Engine::Defined(self).parse_partial(sort, input)
    }
}

impl<'a> Engine<'a> {
    fn lexicon(self) -> &'a dyn Lexicon {
        match self {
            Engine::Plain(grammar) => grammar,
            Engine::Defined(assistant) => assistant,
        }
    }

    fn grammar(self) -> &'a Grammar {
        self.lexicon().grammar()
    }

    /// The tokens of `text`, and what follows the last.
    fn leaves(self, text: &str) -> (Vec<Leaf>, String) {
        let mut end = 0;
        let leaf = |lexeme: crate::lexeme::Lexeme| {
            let trivia = &text[std::mem::replace(&mut end, lexeme.range.end)..lexeme.range.start];
            Leaf::written(lexeme.terminal, trivia, &text[lexeme.range]).noting(lexeme.flags)
        };
        let leaves = self.lexicon().lex(text).into_iter().map(leaf).collect();
        (leaves, text[end..].into())
    }

    /// A node that recovery made fits wherever its sort does.
    fn piece(self, child: &Child) -> Piece {
        let grammar = self.grammar();
        match child {
            Child::Leaf(leaf) => leaf.piece,
            Child::Tree(tree) => match grammar.forms.get(tree.form().index()) {
                Some(form) if grammar.state(form.start).edges.is_empty() => Piece::Sort(form.sort),
                _ => Piece::Term(tree.form()),
            },
        }
    }

    fn parse_partial(self, sort: &str, input: &[Input<'_>]) -> Vec<Tree> {
        let grammar = self.grammar();
        let sort = grammar.sorts.iter().rposition(|known| known == sort).map(SortId::new);
        let Some(goal) = sort.and_then(|sort| grammar.widest_slot(sort)) else { return Vec::new() };
        let (mut before, mut is_open) = (Vec::new(), false);
        for run in input.chunk_by(|a, b| matches!((a, b), (Input::Text(_), Input::Text(_)))) {
            let texts = run.iter().map(|part| if let Input::Text(text) = part { text } else { "" });
            let (leaves, rest) = self.leaves(&texts.collect::<String>());
            is_open = !leaves.is_empty() && rest.is_empty();
            before.extend(leaves.into_iter().map(Child::Leaf));
            if let [Input::Tree(tree)] = run {
                before.push(Child::Tree(tree.clone()));
            }
        }
        let longer =
            before.last().filter(|_| is_open).map(|last| self.longer(last)).unwrap_or_default();
        let Some(mut query) = Query::new(self, goal, before, Vec::new()) else { return Vec::new() };
        let readings = std::iter::once(None).chain(longer.into_iter().map(Some));
        let finished = readings.flat_map(|reading| query.finish(reading));
        let tree = |children: Vec<Child>| match self {
            Engine::Plain(_) => query::derivation(self, goal, &children),
            Engine::Defined(assistant) => assistant.meld_term(grammar.slot(goal).sort, children),
        };
        finished.filter_map(tree).collect()
    }
}
