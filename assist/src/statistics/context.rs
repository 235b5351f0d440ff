//! What is known before a token: the tokens before it, the bracket around it, and the indentation.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;
use smalti_lexer::{Bracket, Flags, Role, Token, TokenKind, Vocabulary, is_line_break};

/// How many features a context has.
pub(super) const ORDER: usize = 6;

/// Features, the most telling first. A shorter context is a prefix of them.
pub(super) type Features = [u16; ORDER];

/// What stands between a token and the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gap {
    Tight,
    Space,
    /// A line break, then this much indentation.
    Line(u16),
}

/// A gap, with its indentation compared to what the bracket around it leads one to expect.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Layout {
    #[default]
    Tight,
    Space,
    Aligned,
    Deeper,
    Shallower,
}

pub(super) const LAYOUTS: usize = 5;

/// A token as the statistics see it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Word {
    pub(crate) kind: TokenKind,
    /// A hash of its text.
    pub(crate) text: u32,
    pub(crate) gap: Gap,
}

impl Word {
    pub(crate) fn new(kind: TokenKind, text: &str, gap: Gap) -> Word {
        let mut hasher = FxHasher::default();
        text.hash(&mut hasher);
        Word { kind, text: (hasher.finish() >> 16) as u32, gap }
    }

    pub(crate) fn of(text: &str, token: &Token) -> Word {
        let gap = if token.is(Flags::LINE_START) {
            Gap::Line(indentation(text, token.start.into()))
        } else if token.is(Flags::SPACED) {
            Gap::Space
        } else {
            Gap::Tight
        };
        Word::new(token.kind, text.get(std::ops::Range::from(token.range())).unwrap_or(""), gap)
    }
}

/// The width of the blanks that start the line of `offset`. A tab counts as four.
pub(crate) fn indentation(text: &str, offset: usize) -> u16 {
    let before = text.get(..offset).unwrap_or("");
    let line = before.rsplit(is_line_break).next().unwrap_or("");
    let blanks = line.bytes().take_while(|byte| b" \t".contains(byte));
    blanks.fold(0, |width: u16, byte| width.saturating_add(if byte == b'\t' { 4 } else { 1 }))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct Context {
    /// The kinds before, nearest first. A closed group counts as its closer alone.
    pub(super) recent: [u16; 4],
    /// The texts before, nearest first.
    pub(super) texts: [u32; 3],
    /// The bracket around. One that follows a mark, as that of a group or a literal does, is known
    /// by its closer's kind, which tells it from that of a call or a block.
    opener: u16,
    /// Whether the last token is punctuation, and no closer.
    after_mark: bool,
    /// The kind before the opener, or before the group before it.
    lead: u16,
    /// The indentation of the present line, of the opener's, and of the first line after that.
    indent: u16,
    pub(super) base: u16,
    first: Option<u16>,
    /// The layout of the last line that began directly inside the bracket.
    last_line: Layout,
}

/// A context, and where the one before its opener is kept. That list is the caller's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct Surroundings {
    pub(super) context: Context,
    outer: Option<u32>,
}

impl Context {
    pub(super) fn of_kind(&self) -> Features {
        let [first, second, third, fourth] = self.recent;
        [first, second, self.opener, self.lead, third, fourth]
    }

    pub(super) fn of_layout(&self, kind: TokenKind) -> Features {
        let [first, second, ..] = self.recent;
        [kind.index() as u16, first, self.opener, self.last_line as u16, self.lead, second]
    }

    pub(super) fn layout(&self, word: Word, vocabulary: &Vocabulary) -> Layout {
        let width = match word.gap {
            Gap::Tight => return Layout::Tight,
            Gap::Space => return Layout::Space,
            Gap::Line(width) => width,
        };
        let expected = match (vocabulary.bracket(word.kind), self.first) {
            (Some(Bracket::Closes(_)), _) => self.base,
            (_, Some(first)) => first,
            _ if self.opener == 0 => width,
            _ => width.max(self.base.saturating_add(1)),
        };
        match width.cmp(&expected) {
            std::cmp::Ordering::Less => Layout::Shallower,
            std::cmp::Ordering::Equal => Layout::Aligned,
            std::cmp::Ordering::Greater => Layout::Deeper,
        }
    }
}

/// Which of [`Context::of_layout`]'s features is no kind of token.
pub(super) const LAST_LINE_FEATURE: usize = 3;

impl Surroundings {
    /// The place after `word`. An opener adds the place before it to `outers`.
    pub(super) fn after(
        mut self,
        word: Word,
        vocabulary: &Vocabulary,
        outers: &mut Vec<Surroundings>,
    ) -> Surroundings {
        let (kind, texts) = (word.kind.index() as u16, self.context.texts);
        if let Gap::Line(width) = word.gap {
            self.context.last_line = self.context.layout(word, vocabulary);
            self.context.indent = width;
            self.context.first.get_or_insert(width);
        }
        match vocabulary.bracket(word.kind) {
            Some(Bracket::Opens(closer)) => {
                outers.push(self);
                let Context { recent: [last, earlier, ..], indent, .. } = self.context;
                let after_group = self.context.texts[0] == CLOSED;
                let lead = if after_group { earlier } else { last };
                let opener = if self.context.after_mark { closer.index() as u16 } else { kind };
                let (first, last_line) = (None, Layout::Tight);
                self.context =
                    Context { opener, lead, base: indent, first, last_line, ..self.context };
                self.outer = Some(outers.len() as u32 - 1);
            }
            Some(Bracket::Closes(_)) => {
                self = self.outer.map_or(self, |outer| outers[outer as usize])
            }
            None => {}
        }
        let [first, second, third, _] = self.context.recent;
        let closes = matches!(vocabulary.bracket(word.kind), Some(Bracket::Closes(_)));
        self.context.after_mark = !closes && vocabulary.role(word.kind) == Role::Punctuation;
        self.context.recent = [kind, first, second, third];
        self.context.texts = match closes {
            true => [CLOSED, word.text, self.context.texts[0]],
            false => [word.text, texts[0], texts[1]],
        };
        self
    }
}

/// Stands among the texts for a group that has closed.
const CLOSED: u32 = 1;
