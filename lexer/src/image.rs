//! The images of a vocabulary and a configuration. A lexer's own tables are quick to build anew.

use smalti_image::{Pack, choice, record, wrappers};

use crate::{
    Angles, Bracket, Comment, Config, Directives, Flags, KindSet, Learning, Names, Numbers,
    Patterns, Quoted, Regexes, Role, Split, TokenKind, Vocabulary,
};

wrappers!(TokenKind, Flags);
choice!(Role { Class, Punctuation, Keyword, Contextual, Phrase, Operator, Synthetic });
choice!(Bracket { Opens(closer), Closes(opener) });

// Hooks are code, so whoever unpacks a configuration adds them again.
record!(Config {
    comments, quoted, names, numbers, regexes, angles, ascii_spaces, splice, patterns,
    directives, learning, marks_indents, splits; hooks
});
record!(Directives { ifs, elses, ends, never, between, joining });
record!(Learning { after, before, until, through });
record!(Split { whole, first, after });
record!(Patterns { columns, moves, ends, starts, literals });
record!(Comment { open, close, nested, leading, is_directive });
record!(Quoted {
    kind,
    open,
    close,
    raw,
    multiline,
    hole,
    sigil,
    doubled,
    fence,
    escapes,
    printable,
    single
});
record!(Angles { open, close, holding, after, declarators });
record!(Names { extra, escapes, sigils });
record!(Numbers {
    hex,
    octal,
    binary,
    hex_float,
    leading_dot,
    trailing_dot,
    alone,
    indexes,
    no_fraction,
    no_exponent,
    signed,
    legacy_octal,
    leading_zero_octal,
    no_leading_zero,
    separator_after_prefix,
    separator_anywhere,
    separator,
    suffixes,
    integer_suffixes
});
record!(Regexes { values, prefixes, infixes, postfixes, heads, members, blocks });

/// Most sets are small, so a mask tells which words follow, and the rest are zero.
#[doc(hidden)]
impl Pack for KindSet {
    fn pack(&self, out: &mut Vec<u8>) {
        out.push(self.0.iter().rev().fold(0, |mask, &word| mask << 1 | u8::from(word != 0)));
        self.0.iter().filter(|&&word| word != 0).for_each(|word| word.pack(out));
    }

    #[inline]
    fn unpack(bytes: &mut &[u8]) -> Option<KindSet> {
        let (mut mask, mut set) = (u8::unpack(bytes)?, KindSet::default());
        while mask != 0 {
            set.0[mask.trailing_zeros() as usize] = u64::unpack(bytes)?;
            mask &= mask - 1;
        }
        Some(set)
    }
}

const _: () =
    assert!(TokenKind::LIMIT == 64 * u8::BITS as usize, "the mask has a bit for each word");

#[doc(hidden)]
impl Pack for Vocabulary {
    fn pack(&self, out: &mut Vec<u8>) {
        let entry = |kind| ((self.text(kind).into(), self.role(kind)), self.bracket(kind));
        self.kinds().map(entry).collect::<Vec<Entry>>().pack(out);
        self.names.pack(out);
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Vocabulary> {
        let mut vocabulary = Vocabulary::default();
        for ((text, role), bracket) in Vec::<Entry>::unpack(bytes)? {
            let kind = vocabulary.add(&text, role)?;
            vocabulary.brackets[kind.index()] = bracket;
        }
        vocabulary.names = KindSet::unpack(bytes)?;
        Some(vocabulary)
    }
}

type Entry = ((smol_str::SmolStr, Role), Option<Bracket>);
