//! What each first byte can start.

use smol_str::SmolStr;

use crate::lanes::{Lanes, WORD_END};
use crate::{Config, KindSet, Patterns, Quoted, Role, TokenKind, Vocabulary};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    /// A space, a tab or a line feed.
    Blank,
    /// A letter or `_` that starts nothing but a word.
    Name,
    /// Punctuation of one byte, unless the next byte [joins](First::joins) it.
    Mark,
    /// A digit, or see [`Dispatch::starters`].
    Other,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct First {
    /// The bits, in [`Dispatch::seconds`], of the bytes that can make a mark something else.
    pub(crate) joins: u32,
    pub(crate) kind: TokenKind,
    pub(crate) class: Class,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Starts {
    Punctuation(TokenKind),
    /// An index into [`Config::comments`].
    Comment(usize),
    /// An index into [`Config::quoted`].
    Quoted(usize),
    Sigil(TokenKind),
    /// A [splice](Config::splice) with its line break.
    Splice,
    /// An index into [`Config::hooks`].
    Hook(usize),
}

#[derive(Debug)]
pub(crate) struct Starter {
    /// Its first eight bytes, and the mask that keeps as many.
    head: u64,
    mask: u64,
    text: SmolStr,
    pub(crate) length: usize,
    pub(crate) starts: Starts,
    /// Its kind, if it is punctuation that nothing around it can change.
    plain: Option<TokenKind>,
}

#[derive(Debug)]
pub(crate) struct Dispatch {
    pub(crate) firsts: [First; 256],
    /// A bit for each byte that is the second of some token. Bytes may share one.
    pub(crate) seconds: [u32; 256],
    pub(crate) in_name: [bool; 256],
    /// Whether a word may go on with a byte that is no ASCII letter, digit or `_`.
    pub(crate) may_go_on: [bool; 256],
    /// Whether digits before the byte are a whole number.
    pub(crate) ends_integer: [bool; 256],
    /// The kind of a user-defined operator, by its first byte.
    pub(crate) operators: [Option<TokenKind>; 256],
    /// The punctuation that may have to give up its first character.
    pub(crate) splittable: KindSet,
    /// In a language that has patterns, the bytes that they can read without yet having a token.
    pub(crate) unsettled: Option<[bool; 256]>,
    /// By first byte: hooks, and then the longest first.
    starters: [Vec<Starter>; 256],
}

/// The first eight of `bytes`, padded with zeros.
#[inline]
fn head(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(chunk) => u64::from_le_bytes(*chunk),
        None => bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// The bit in [`Dispatch::seconds`] that all digits have.
const DIGITS: u32 = 1;

impl Dispatch {
    pub(crate) fn new(vocabulary: &Vocabulary, config: &Config) -> Dispatch {
        let mut operators = [None; 256];
        for kind in vocabulary.with_role(Role::Operator).iter() {
            if let &[byte] = vocabulary.text(kind).as_bytes() {
                operators[usize::from(byte)] = Some(kind);
            }
        }
        let mut in_name: [bool; 256] = std::array::from_fn(|at| !WORD_END.holds(at as u8));
        config
            .names
            .extra
            .bytes()
            .filter(u8::is_ascii)
            .for_each(|it| in_name[usize::from(it)] = true);
        let may_go_on = std::array::from_fn(|at| in_name[at] || at >= 0x80 || at as u8 == b'\\');
        let is_in_number = |byte: u8| byte == b'.' || config.numbers.separator == Some(byte.into());
        let mut dispatch = Dispatch {
            firsts: [First { joins: 0, kind: TokenKind::UNKNOWN, class: Class::Other }; 256],
            seconds: std::array::from_fn(|at| DIGITS * u32::from((at as u8).is_ascii_digit())),
            ends_integer: std::array::from_fn(|at| !may_go_on[at] && !is_in_number(at as u8)),
            splittable: splittable(vocabulary, config)
                | config.splits.iter().map(|it| it.whole).collect(),
            starters: [const { Vec::new() }; 256],
            unsettled: config.patterns.as_ref().map(Patterns::unsettled_bytes),
            in_name,
            may_go_on,
            operators,
        };
        dispatch.add_starters(vocabulary, config);
        (0..0x80).for_each(|byte| dispatch.classify(config, byte));
        // The inner loop leaves whatever a pattern may compete for.
        for patterns in config.patterns.iter() {
            for byte in (0..=u8::MAX).filter(|&byte| patterns.can_begin(byte)) {
                dispatch.firsts[usize::from(byte)].class = Class::Other;
                if byte.is_ascii_digit() {
                    dispatch.ends_integer = [false; 256];
                }
            }
        }
        dispatch
    }

    fn add_starters(&mut self, vocabulary: &Vocabulary, config: &Config) {
        for (at, comment) in config.comments.iter().enumerate() {
            self.add(config, &comment.open, Starts::Comment(at));
        }
        for (at, quoted) in config.quoted.iter().enumerate() {
            self.add(config, &quoted.open, Starts::Quoted(at));
            self.add(config, &fenced_opener(quoted).unwrap_or_default(), Starts::Quoted(at));
        }
        for (at, hooked) in config.hooks.iter().enumerate() {
            hooked.hook.openers().iter().for_each(|it| self.add(config, it, Starts::Hook(at)));
        }
        for splice in config.splice.iter() {
            for end in ["\n", "\r\n"] {
                self.add(config, &format!("{splice}{end}"), Starts::Splice);
            }
        }
        for (sigil, kind) in &config.names.sigils {
            self.add(config, sigil, Starts::Sigil(*kind));
        }
        for kind in vocabulary.with_role(Role::Punctuation).iter() {
            self.add(config, vocabulary.text(kind), Starts::Punctuation(kind));
        }
        let is_hook = |starter: &Starter| matches!(starter.starts, Starts::Hook(_));
        for starters in &mut self.starters {
            starters.sort_by_key(|it| (!is_hook(it), std::cmp::Reverse(it.length)));
        }
    }

    fn add(&mut self, config: &Config, text: &str, starts: Starts) {
        let (Some(first), false) = (text.bytes().next(), text.contains('\0')) else { return };
        let length = text.len();
        let may_be_number = text.ends_with('.') || text == "-" && config.numbers.signed;
        let may_be_more = first == b'/' && config.regexes.is_some()
            || self.operators[usize::from(first)].is_some()
            || length > 8;
        let plain = match starts {
            Starts::Punctuation(kind) if !may_be_number && !may_be_more => {
                Some(kind).filter(|&kind| !self.splittable.contains(kind))
            }
            _ => None,
        };
        let (head, mask) = (head(text.as_bytes()), u64::MAX >> (64 - 8 * length.min(8)));
        let starter = Starter { head, mask, text: text.into(), length, starts, plain };
        self.starters[usize::from(first)].push(starter);
    }

    fn classify(&mut self, config: &Config, byte: u8) {
        let at = usize::from(byte);
        let (starters, first) = (&self.starters[at], &mut self.firsts[at]);
        let short = starters.iter().find(|starter| starter.length == 1);
        first.class = match (byte, short.map(|starter| starter.starts)) {
            (b' ' | b'\t' | b'\n', _) => Class::Blank,
            (b'0'..=b'9', _) => Class::Other,
            _ if !WORD_END.holds(byte) && starters.is_empty() => Class::Name,
            // `#` may begin a `#!` line.
            _ if self.in_name[at] || self.operators[at].is_some() || byte == b'#' => Class::Other,
            (b'/', _) if config.regexes.is_some() => Class::Other,
            (_, Some(Starts::Punctuation(kind))) => {
                first.kind = kind;
                first.joins = if b".-".contains(&byte) { DIGITS } else { 0 };
                for &second in starters.iter().filter_map(|it| it.text.as_bytes().get(1)) {
                    self.seconds[usize::from(second)] |= 2 << (second % 31);
                    first.joins |= 2 << (second % 31);
                }
                Class::Mark
            }
            _ => Class::Other,
        };
    }

    /// The kind and length of the punctuation that `lanes` begin with, if it is plain.
    #[inline(always)]
    pub(crate) fn plain_mark(&self, lanes: &Lanes) -> Option<(TokenKind, usize)> {
        let (head, mut all) = (head(lanes), self.starters[usize::from(lanes[0])].iter());
        let starter = all.find(|starter| head & starter.mask == starter.head)?;
        Some((starter.plain?, starter.length))
    }

    /// Everything whose opening text stands at `at`, longest first.
    #[inline]
    pub(crate) fn starters<'a>(
        &'a self,
        bytes: &'a [u8],
        at: usize,
    ) -> impl Iterator<Item = &'a Starter> {
        let head = head(&bytes[at..]);
        self.starters[usize::from(bytes[at])].iter().filter(move |starter| {
            head & starter.mask == starter.head
                && (starter.length <= 8 || bytes[at..].starts_with(starter.text.as_bytes()))
        })
    }
}

/// How a string with a fence begins: `r#` for `r"`.
fn fenced_opener(quoted: &Quoted) -> Option<String> {
    let prefix = quoted.open.get(..quoted.open.len().checked_sub(1)?)?;
    Some(format!("{prefix}{}", char::from(quoted.fence?)))
}

fn splittable(vocabulary: &Vocabulary, config: &Config) -> KindSet {
    let Some(angles) = &config.angles else { return KindSet::default() };
    let (opens, close) = (vocabulary.text(angles.open).repeat(2), vocabulary.text(angles.close));
    let splits = |text: &str| text == opens || text != close && text.starts_with(close);
    let punctuation = vocabulary.with_role(Role::Punctuation).iter();
    punctuation.filter(|&kind| splits(vocabulary.text(kind))).collect()
}
