//! The syntax of quotes: their delimiters and holes, around tokens of the language.

mod quoted;
mod scan;

use std::ops::Range;

use smalti_lexer::{Token, TokenKind};

pub(crate) use quoted::Quoted;
pub(crate) use scan::{Scanner, code_follows};

use crate::grammar::Kind;

/// The delimiters of a quote.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Bare,
    /// `\< … \>`
    Cover,
    /// `\{ … }`
    Block,
    /// `\( … )`
    Parsed,
}

impl Style {
    pub(crate) fn at(text: &str) -> Style {
        match text.as_bytes() {
            [b'\\', b'<', ..] => Style::Cover,
            [b'\\', b'{', ..] => Style::Block,
            [b'\\', b'(', ..] => Style::Parsed,
            _ => Style::Bare,
        }
    }

    fn closer(self) -> &'static str {
        match self {
            Style::Bare => "",
            Style::Cover => "\\>",
            Style::Block => "}",
            Style::Parsed => ")",
        }
    }
}

/// What a quote holds. Offsets are in its source.
#[derive(Debug, Clone)]
pub(crate) struct Body {
    pub(crate) style: Style,
    /// Without the delimiters and the whitespace inside them, but with a block's braces.
    pub(crate) range: Range<usize>,
    /// The offset after the closing delimiter.
    pub(crate) end: usize,
    pub(crate) parts: Vec<Part>,
}

#[derive(Debug, Clone)]
pub(crate) enum Part {
    Token(Token),
    Hole(Box<Hole>),
    /// Text of a quote inside this one, up to its end or to a hole that reaches out of it.
    Quote(Range<usize>),
}

#[derive(Debug, Clone)]
pub(crate) struct Hole {
    pub(crate) range: Range<usize>,
    /// Empty for a repeated quote.
    pub(crate) name: Box<str>,
    pub(crate) kind: Option<Kind>,
    pub(crate) is_list: bool,
    pub(crate) repeated: Option<Body>,
}

impl Part {
    pub(crate) fn range(&self) -> Range<usize> {
        match self {
            Part::Token(token) => token.range().into(),
            Part::Hole(hole) => hole.range.clone(),
            Part::Quote(range) => range.clone(),
        }
    }

    pub(crate) fn kind(&self) -> Option<TokenKind> {
        if let Part::Token(token) = self { Some(token.kind) } else { None }
    }
}

impl Body {
    /// The holes that have a name, in order, each with how many repeated quotes are around it.
    pub(crate) fn holes(&self) -> Vec<(&Hole, usize)> {
        let mut all = Vec::new();
        for part in &self.parts {
            let Part::Hole(hole) = part else { continue };
            match &hole.repeated {
                Some(inner) => all.extend(inner.holes().into_iter().map(|(h, deep)| (h, deep + 1))),
                None => all.push((&**hole, 0)),
            }
        }
        all
    }

    /// Makes the holes' names differ, since an expression may have another value each time.
    pub(crate) fn number_holes(&mut self, seen: &mut Vec<Box<str>>) {
        for part in &mut self.parts {
            let Part::Hole(hole) = part else { continue };
            if let Some(inner) = &mut hole.repeated {
                inner.number_holes(seen);
                continue;
            }
            let earlier = seen.iter().filter(|name| **name == hole.name).count();
            seen.push(hole.name.clone());
            if earlier > 0 {
                hole.name = format!("{} #{}", hole.name, earlier + 1).into();
            }
        }
    }
}
