//! What each first byte can start.

use smol_str::SmolStr;

use crate::keywords::{mask, window};
use crate::{Config, KindSet, Quoted, Role, TokenKind, Vocabulary};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    Space,
    LineBreak,
    Name,
    Digit,
    /// The byte is a whole token, and starts no other.
    Single(TokenKind),
    /// See [`Dispatch::starters`].
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Starts {
    Punctuation(TokenKind),
    /// An index into [`Config::comments`].
    Comment(usize),
    /// An index into [`Config::quoted`].
    Quoted(usize),
    Sigil(TokenKind),
    /// An index into [`Config::hooks`].
    Hook(usize),
}

#[derive(Debug)]
pub(crate) struct Starter {
    head: u64,
    mask: u64,
    text: SmolStr,
    pub(crate) length: usize,
    pub(crate) starts: Starts,
}

#[derive(Debug)]
pub(crate) struct Dispatch {
    pub(crate) classes: [Class; 256],
    pub(crate) in_name: [bool; 256],
    /// The kind of a user-defined operator, by its first byte.
    pub(crate) operators: [Option<TokenKind>; 256],
    /// The punctuation that may have to give up an angle bracket.
    pub(crate) splittable: KindSet,
    /// By first byte: hooks, and then the longest first.
    starters: Vec<Vec<Starter>>,
}

impl Dispatch {
    pub(crate) fn new(vocabulary: &Vocabulary, config: &Config) -> Dispatch {
        let starters = starters(vocabulary, config);
        let mut operators = [None; 256];
        for kind in vocabulary.with_role(Role::Operator).iter() {
            if let &[byte] = vocabulary.text(kind).as_bytes() {
                operators[usize::from(byte)] = Some(kind);
            }
        }
        let in_name: [bool; 256] = std::array::from_fn(|byte| {
            let byte = byte as u8;
            let extra = byte.is_ascii() && config.names.extra.as_bytes().contains(&byte);
            byte.is_ascii_alphanumeric() || byte == b'_' || extra
        });
        let classes = std::array::from_fn(|at| match (at as u8, &starters[at][..]) {
            (b' ' | b'\t' | 0x0b | 0x0c, _) => Class::Space,
            (b'\n' | b'\r', _) => Class::LineBreak,
            (b'0'..=b'9', _) => Class::Digit,
            (_, []) if in_name[at] => Class::Name,
            (b'.' | b'/' | b'-', _) => Class::Other,
            (_, [Starter { length: 1, starts: Starts::Punctuation(kind), .. }])
                if operators[at].is_none() && !in_name[at] =>
            {
                Class::Single(*kind)
            }
            _ => Class::Other,
        });
        let splittable = config.angles.as_ref().map_or_else(KindSet::default, |angles| {
            let (open, close) = (vocabulary.text(angles.open), vocabulary.text(angles.close));
            let splits =
                |text: &str| text == open.repeat(2) || text != close && text.starts_with(close);
            let punctuation = vocabulary.with_role(Role::Punctuation).iter();
            punctuation.filter(|&kind| splits(vocabulary.text(kind))).collect()
        });
        Dispatch { classes, in_name, operators, splittable, starters }
    }

    /// Everything whose opening text stands at `at`, longest first.
    #[inline]
    pub(crate) fn starters<'a>(
        &'a self,
        bytes: &'a [u8],
        at: usize,
    ) -> impl Iterator<Item = &'a Starter> {
        let head = window(bytes, at);
        self.starters[usize::from(bytes[at])].iter().filter(move |starter| {
            head & starter.mask == starter.head
                && (starter.length <= 8 || bytes[at..].starts_with(starter.text.as_bytes()))
        })
    }
}

fn starters(vocabulary: &Vocabulary, config: &Config) -> Vec<Vec<Starter>> {
    let comments = config.comments.iter().enumerate();
    let quoted = config.quoted.iter().enumerate();
    let fenced = |(at, quoted): (usize, &Quoted)| {
        let prefix = quoted.open.get(..quoted.open.len().checked_sub(1)?)?;
        Some((format!("{prefix}{}", char::from(quoted.fence?)), Starts::Quoted(at)))
    };
    let fenced: Vec<_> = quoted.clone().filter_map(fenced).collect();
    let hooks = config.hooks.iter().enumerate();
    let punctuation = vocabulary.with_role(Role::Punctuation).iter();
    let all = comments
        .map(|(at, comment)| (comment.open.as_str(), Starts::Comment(at)))
        .chain(quoted.map(|(at, quoted)| (quoted.open.as_str(), Starts::Quoted(at))))
        .chain(fenced.iter().map(|(text, starts)| (text.as_str(), *starts)))
        .chain(hooks.map(|(at, hooked)| (hooked.hook.opener(), Starts::Hook(at))))
        .chain(config.names.sigils.iter().map(|(text, kind)| (text.as_str(), Starts::Sigil(*kind))))
        .chain(punctuation.map(|kind| (vocabulary.text(kind), Starts::Punctuation(kind))));
    let mut table: Vec<Vec<Starter>> = (0..256).map(|_| Vec::new()).collect();
    for (text, starts) in all.filter(|(text, _)| !text.is_empty() && !text.contains('\0')) {
        let (head, length) = (window(text.as_bytes(), 0), text.len());
        let starter = Starter { head, mask: mask(length), text: text.into(), length, starts };
        table[usize::from(text.as_bytes()[0])].push(starter);
    }
    for starters in &mut table {
        starters.sort_by_key(|starter| {
            (!matches!(starter.starts, Starts::Hook(_)), std::cmp::Reverse(starter.length))
        });
    }
    table
}
