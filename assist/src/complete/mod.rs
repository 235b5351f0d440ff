//! What can come at the cursor: single tokens, and Sasano and Choi's candidates.

mod names;
mod offers;
mod plain;
pub(crate) mod prefix;
mod ranked;

use std::fmt;

use smalti_language::Language;
use smalti_lexer::{TextRange, TokenKind};

use crate::grammar::{Grammar, Terminal};
use offers::{Element, Offer};

/// How far a candidate reaches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Depth {
    /// To the end of one form that has begun.
    #[default]
    Simple,
    /// To the end of that form, or of any of the forms around it.
    Nested,
}

/// What a completion is to offer.
///
/// ```
/// use smalti_assist::{CompletionOptions, Depth};
///
/// let options = CompletionOptions::default().with_depth(Depth::Nested);
/// ```
#[derive(Debug, Clone, Default)]
pub struct CompletionOptions {
    depth: Depth,
    has_names: bool,
}

impl CompletionOptions {
    /// Makes candidates reach this far; [`Depth::Simple`] by default.
    pub fn with_depth(mut self, depth: Depth) -> CompletionOptions {
        self.depth = depth;
        self
    }

    /// Asks for [`Completion::names`] too, which takes one more pass over the text.
    pub fn with_names(mut self) -> CompletionOptions {
        self.has_names = true;
        self
    }
}

/// What can come at one place of a text. It is empty inside a comment or a string.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Completion {
    /// Each token that may come, likeliest first. A word that could only be a name there is not
    /// listed beside `<name>`.
    pub next: Vec<Next>,
    /// Ways to finish what has begun, likeliest first.
    pub candidates: Vec<Candidate>,
    /// The names in scope that fit, likeliest first, if they were [asked for](CompletionOptions::with_names).
    pub names: Vec<Next>,
}

/// One token that may come next.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Next {
    /// A [`Fragment::Token`] or a [`Fragment::Class`].
    pub token: Fragment,
    /// The half-typed word that it finishes, or the empty range at the cursor.
    pub replaces: TextRange,
    /// Whether it is a closer that the text after the cursor has already. Such a token may come, but
    /// is not one to insert.
    pub is_present: bool,
}

/// A way to finish one or more forms. It is displayed as its label, such as `… in … end`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its tokens and terms, of which there is at least one.
    pub fragments: Vec<Fragment>,
    /// The half-typed word that it finishes, or the empty range at the cursor.
    pub replaces: TextRange,
    /// For each fragment after the first, whether the printer would put a space before it.
    spaces: Vec<bool>,
}

/// One symbol of a [`Candidate`].
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fragment {
    /// A token with this text.
    Token(String),
    /// Any token of a class, such as `<name>`.
    Class(String),
    /// Any term of the sort with this name. It is displayed as `…`.
    Term(String),
}

impl fmt::Display for Fragment {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fragment::Token(text) | Fragment::Class(text) => out.write_str(text),
            Fragment::Term(_) => out.write_str("…"),
        }
    }
}

impl fmt::Display for Candidate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let words: Vec<String> = self.fragments.iter().map(Fragment::to_string).collect();
        out.write_str(&words.join(" "))
    }
}

impl Candidate {
    /// It in the snippet syntax of the Language Server Protocol, with a tab stop for each term and
    /// each class of token: `if (${1:Expr}) ${2:Statement}`.
    pub fn snippet(&self) -> String {
        let (mut snippet, mut stops) = (String::new(), 0);
        for (fragment, &is_spaced) in self.fragments.iter().zip([false].iter().chain(&self.spaces))
        {
            if is_spaced {
                snippet.push(' ');
            }
            let escaped = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$");
            match fragment {
                Fragment::Token(text) => snippet += &escaped(text),
                Fragment::Class(name) | Fragment::Term(name) => {
                    let name = escaped(name.trim_matches(['<', '>'])).replace('}', "\\}");
                    stops += 1;
                    snippet += &format!("${{{stops}:{name}}}");
                }
            }
        }
        snippet
    }
}

impl Completion {
    /// Spaces its candidates as the printer of `language` would.
    fn spaced(mut self, language: &Language) -> Completion {
        let (style, lexer) = (language.style(), language.parser().lexer());
        let is_of_template = |text: &str| {
            let mut holes =
                lexer.config().quoted.iter().filter_map(|it| Some((it, it.hole.as_ref()?)));
            holes.any(|(form, (open, _))| {
                [&form.open, &form.close, open].iter().any(|it| *it == text)
            })
        };
        let kind = |fragment: &Fragment| match fragment {
            Fragment::Token(text) if is_of_template(text) => Some(TokenKind::TEMPLATE_TEXT),
            Fragment::Token(text) => lexer.vocabulary().literal(text),
            _ => None,
        };
        for Candidate { fragments, spaces, .. } in &mut self.candidates {
            *spaces = fragments
                .windows(2)
                .map(|it| style.marks.is_spaced(kind(&it[0]), kind(&it[1])))
                .collect();
        }
        self
    }

    fn add_next(
        &mut self,
        grammar: &Grammar,
        terminal: Terminal,
        replaces: TextRange,
        is_present: bool,
    ) {
        let token = fragment(grammar, Element::Token(terminal));
        if self.next.iter().all(|known| known.token != token) {
            self.next.push(Next { token, replaces, is_present });
        }
    }

    /// Adds `offer`, unless nothing of it is shown or an earlier one has its label.
    fn add_candidate(&mut self, grammar: &Grammar, offer: &Offer, replaces: TextRange) {
        let shown = offer.elements[..offer.shown].iter();
        let fragments: Vec<Fragment> = shown.map(|&element| fragment(grammar, element)).collect();
        let alike = |(a, b): (&Fragment, &Fragment)| {
            a == b || matches!((a, b), (Fragment::Term(_), Fragment::Term(_)))
        };
        let is_same = |known: &Candidate| {
            known.fragments.len() == fragments.len()
                && known.fragments.iter().zip(&fragments).all(alike)
        };
        if !fragments.is_empty() && !self.candidates.iter().any(is_same) {
            self.candidates.push(Candidate { fragments, replaces, spaces: Vec::new() });
        }
    }
}

fn fragment(grammar: &Grammar, element: Element) -> Fragment {
    match element {
        Element::Term(slot) => {
            Fragment::Term(grammar.sorts[grammar.slot(slot).sort.index()].to_string())
        }
        Element::Token(terminal) => match grammar.spelling(terminal) {
            class if !class.literal && class.label.starts_with('<') => {
                Fragment::Class(class.label.to_string())
            }
            token => Fragment::Token(token.label.to_string()),
        },
    }
}

/// Whether `terminal` is a keyword that `word` is the start of.
fn finishes(grammar: &Grammar, terminal: Terminal, word: &str) -> bool {
    let spelling = grammar.spelling(terminal);
    spelling.literal && spelling.label.len() > word.len() && spelling.label.starts_with(word)
}
