//! Lowers a cover tree into types of your own, with `nom`.
//!
//! The input is the tree flattened: its tokens in order, with a marker on both sides of each node.
//! Precedence and readings are already settled, so each form needs only a plain sequence, and every
//! combinator of `nom` works on it. [`CoverTree::lower`] runs one, and turns its errors into diagnostics.
//!
//! ```
//! use nom::Parser;
//! use smalti_ast::combinators::{fold_chain, form, token};
//!
//! let sums = smalti_language::Language::new(r#"smalti 1; language sums extends c_like;
//!     Program = Expr;  Expr = Number | Add;  Add = Expr "+" Expr;"#)?;
//! let handles = sums.handles();
//! let (number, add) = (handles.form("Number")?, handles.form("Add")?);
//! let (digits, plus) = (handles.token("Number")?, handles.token("+")?);
//!
//! let tree = sums.parse_cover("1 + 2 + 39");
//! let value = || form(number, token(digits).map_opt(|leaf| leaf.number()?.integer));
//! let links = [add];
//! let sum = fold_chain(&links, value(), |left, _, input| {
//!     (token(plus), value()).map(|(_, right)| left + right).parse(input)
//! });
//! assert_eq!(tree.lower(sum), (Some(42), vec![]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod chains;
mod handles;
mod input;
mod mismatch;

use nom::Parser;
use smalti_lexer::TextRange;

pub use chains::{Link, fold_chain, fold_right_chain};
pub use handles::{Form, Handles, Tile, UnknownName};
pub use input::{Input, MAX_DEPTH};
pub use mismatch::Mismatch;

use crate::{CoverTree, Diagnostic, Leaf};
use input::Part;
pub(crate) use input::Sequence;

/// What a combinator gives: the input that is left, and a value.
pub type Lowered<'a, T> = nom::IResult<Input<'a>, T, Mismatch>;

/// A `nom` parser of a flattened cover tree that gives a `T`.
pub trait Lower<'a, T>: Parser<Input<'a>, Output = T, Error = Mismatch> {}

impl<'a, T, P: Parser<Input<'a>, Output = T, Error = Mismatch>> Lower<'a, T> for P {}

impl CoverTree {
    /// Runs `parser` on all that the root holds. Gives its value, or `None` if it fails, and in order of
    /// place the [slips](CoverTree::diagnostics) of the text with the errors of `parser`.
    pub fn lower<'a, T>(&'a self, mut parser: impl Lower<'a, T>) -> (Option<T>, Vec<Diagnostic>) {
        let sequence = self.sequence.get_or_init(|| Sequence::new(self));
        let input = Input::new(self, sequence);
        let result = parser.parse(input.clone()).and_then(|(rest, value)| match rest.is_empty() {
            true => Ok((rest, value)),
            false => Err(nom::Err::Error(Mismatch::new(&rest))),
        });
        let (end, value) = match result {
            Ok((rest, value)) => (rest, Some(value)),
            Err(error) => (input.clone().after_failing(input.len(), error, None), None),
        };
        let mut diagnostics = self.diagnostics();
        diagnostics.extend(end.reported());
        diagnostics.sort_by_key(|found| found.range.start());
        (value, diagnostics)
    }
}

/// One token of `tile`. A ghost or an inserted semicolon matches too, and is not
/// [written](Leaf::is_written).
pub fn token<'a>(tile: Tile) -> impl Lower<'a, Leaf<'a>> {
    move |input: Input<'a>| match input.first() {
        Some((Part::Token(kind), range)) if tile.kinds.contains(kind) => {
            Ok((input.advance(1), input.tree().leaf(range)))
        }
        _ => Err(nom::Err::Error(Mismatch::expecting(&input, tile.first.into()))),
    }
}

/// Any one token.
pub fn any_token<'a>(input: Input<'a>) -> Lowered<'a, Leaf<'a>> {
    match input.first() {
        Some((Part::Token(_), range)) => Ok((input.advance(1), input.tree().leaf(range))),
        _ => Err(nom::Err::Error(Mismatch::new(&input))),
    }
}

/// One node of `form`, all of whose contents `inside` matches.
pub fn form<'a, T>(form: Form, mut inside: impl Lower<'a, T>) -> impl Lower<'a, T> {
    move |input: Input<'a>| {
        if input.next_form() != Some(form) {
            return Err(nom::Err::Error(Mismatch::expecting(&input, form.0.into())));
        }
        let (rest, value) = inside.parse(input.descend()?)?;
        Ok((rest.close()?.at_depth_of(&input), value))
    }
}

/// Passes over any one node in constant time, and gives its range.
pub fn skip(input: Input<'_>) -> Lowered<'_, TextRange> {
    match input.first() {
        Some((Part::Open { length, .. }, range)) => Ok((input.advance(length), range)),
        _ => Err(nom::Err::Error(Mismatch::new(&input))),
    }
}

/// The value of `parser`, with the range of the text that it took.
pub fn spanned<'a, T>(mut parser: impl Lower<'a, T>) -> impl Lower<'a, (T, TextRange)> {
    move |input: Input<'a>| {
        let (rest, value) = parser.parse(input.clone())?;
        let range = input.range_to(&rest);
        Ok((rest, (value, range)))
    }
}

/// The value of `parser`, or `None` after passing over the next node if `parser` fails on that.
///
/// The failure becomes a diagnostic, which calls the node `what`, such as "a statement". There is none
/// if the node has a slip, since that has its own. Where no node is next, it fails as `parser` did.
pub fn recover<'a, T>(
    what: &'static str,
    mut parser: impl Lower<'a, T>,
) -> impl Lower<'a, Option<T>> {
    move |input: Input<'a>| match (parser.parse(input.clone()), input.first()) {
        (Ok((rest, value)), _) => Ok((rest, Some(value))),
        (Err(error), Some((Part::Open { length, .. }, _))) => {
            Ok((input.after_failing(length, error, Some(what)), None))
        }
        (Err(error), _) => Err(error),
    }
}

/// Any number of `item`, with a `separator` between them and perhaps after the last.
pub fn list<'a, T>(separator: Tile, item: impl Lower<'a, T>) -> impl Lower<'a, Vec<T>> {
    let items = nom::multi::separated_list0(token(separator), item);
    nom::sequence::terminated(items, nom::combinator::opt(token(separator)))
}
