//! The one model of what people get wrong, shared by recovery here and by repair in `assist`.
//!
//! [`price`] says how unlikely each kind of slip is in any language. [`Slips`] holds what a
//! definition adds to that: the habits that writers bring from other languages, and how its tags
//! are spelled.

mod lookalike;
pub mod price;
mod typo;

use smalti_lexer::{TextRange, TextSize, is_line_break};
use smol_str::SmolStr;

pub use lookalike::plain_spelling;
pub use typo::Typo;

/// How many bytes a confusion with two delimiters may span. It keeps the search for the second short.
const LONGEST_SPAN: usize = 4096;

/// What a definition says about the mistakes that its writers make.
#[derive(Debug, Clone, Default)]
pub struct Slips {
    /// Its confusions, those of its bases first.
    pub confusions: Vec<Confusion>,
    /// How its tags are spelled, if it has any.
    pub tags: Option<Tags>,
}

/// Something that writers put where the language wants something else, such as `elif`.
#[derive(Debug, Clone, Default)]
pub struct Confusion {
    /// What they write.
    pub wrote: Delimiters,
    /// What the language has for it. If it has nothing, such text is explained and left alone.
    pub meant: Option<Delimiters>,
    /// What to tell them.
    pub message: SmolStr,
    /// Whether what they write is itself a token of the language, which may be right elsewhere.
    pub is_native: bool,
}

/// A spelling, or two that stand around some text, as `<!--` and `-->` do.
#[derive(Debug, Clone, Default)]
pub struct Delimiters {
    /// The spelling, or the first of the two.
    pub open: SmolStr,
    /// The second. It is empty if there is only one.
    pub close: SmolStr,
}

/// One place at which a text shows a confusion.
#[derive(Debug, Clone)]
pub struct Confused<'a> {
    /// Which one.
    pub confusion: &'a Confusion,
    /// The text that shows it.
    pub range: TextRange,
    /// What the language has for that text.
    pub meant: Option<String>,
}

/// The marks of markup such as `<b>bold</b>` and `<br/>`.
#[derive(Debug, Clone, Default)]
pub struct Tags {
    /// What begins an opening tag.
    pub open: SmolStr,
    /// What ends an opening or a closing tag.
    pub end: SmolStr,
    /// What begins a closing tag.
    pub close: SmolStr,
    /// What ends a tag that is a whole element.
    pub empty: SmolStr,
    /// Whether a pair of tags with no name groups elements.
    pub has_fragments: bool,
    /// The names of the elements that never hold anything.
    pub void: Vec<SmolStr>,
}

impl Slips {
    /// The confusions that `text` shows at `offset`.
    pub fn confusions_at<'a>(
        &'a self,
        text: &'a str,
        offset: TextSize,
    ) -> impl Iterator<Item = Confused<'a>> {
        let (before, rest) = text.split_at(offset.into());
        self.confusions.iter().filter_map(move |confusion| {
            let Delimiters { open, close } = &confusion.wrote;
            let after = rest.strip_prefix(open.as_str())?;
            if joins(before, open) || joins(open, after) {
                return None;
            }
            let inside = if close.is_empty() { "" } else { up_to(after, close)? };
            let length =
                TextSize::of(open.as_str()) + TextSize::of(inside) + TextSize::of(&**close);
            let meant =
                confusion.meant.as_ref().map(|it| format!("{}{inside}{}", it.open, it.close));
            Some(Confused { confusion, range: TextRange::at(offset, length), meant })
        })
    }
}

/// Whether `left` ends in the middle of a word that `right` goes on with.
fn joins(left: &str, right: &str) -> bool {
    let in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    left.ends_with(in_word) && right.starts_with(in_word)
}

/// The text before `close`. A closer of one character is looked for on the same line only, since
/// it is bound to turn up somewhere further on.
fn up_to<'a>(text: &'a str, close: &str) -> Option<&'a str> {
    let mut places = text.char_indices().take_while(|&(at, letter)| {
        at < LONGEST_SPAN && (close.len() > 1 || !is_line_break(letter))
    });
    places.find(|&(at, _)| text[at..].starts_with(close)).map(|(at, _)| &text[..at])
}
