//! Texts for the kinds of token, for the services that must write one.

use smol_str::{SmolStr, format_smolstr};

use crate::{Lexer, TokenKind};

/// The bytes that examples of patterns prefer, most of all the first. Several orders give several
/// examples, in case one is a keyword.
const PREFERRED: [&[u8]; 3] = [b"0a_A", b"xX7", b"fF9mM"];

impl Lexer {
    /// A short text that is one sound token of `kind`, if there is one. It is made of `name` where it
    /// can be, so `name` should be a word that is no keyword.
    #[doc(hidden)]
    pub fn example(&self, kind: TokenKind, name: &str) -> Option<SmolStr> {
        match kind {
            TokenKind::NAME => return Some(name.into()),
            TokenKind::REGEX => return Some(format_smolstr!("/{name}/")),
            _ if self.vocabulary.is_literal(kind) => {
                return Some(self.vocabulary.text(kind).into());
            }
            _ => {}
        }
        let number = (kind == TokenKind::NUMBER).then(|| "0".into());
        let strings = self.config.quoted.iter().filter(|it| it.kind == kind && it.hole.is_none());
        let strings = strings
            .flat_map(|it| ["", "x"].map(|text| format_smolstr!("{}{text}{}", it.open, it.close)));
        let sigils = self.config.names.sigils.iter().filter(|(_, class)| *class == kind);
        let names = sigils.map(|(sigil, _)| format_smolstr!("{sigil}{name}"));
        let mut texts = number.into_iter().chain(strings).chain(names);
        texts.find(|text| self.kind_of(text) == Some(kind)).or_else(|| {
            let mut own = self.pattern_examples().iter();
            own.find(|(own, _)| *own == kind).map(|(_, text)| text.clone())
        })
    }

    /// The shortest run of `x` that is no keyword.
    #[doc(hidden)]
    pub fn plain_name(&self) -> String {
        let mut name = String::from("x");
        while self.vocabulary.literal(&name).is_some() {
            name.push('x');
        }
        name
    }

    /// Texts that the definition's patterns match, each with the kind of token that it is.
    #[doc(hidden)]
    pub fn pattern_examples(&self) -> &[(TokenKind, SmolStr)] {
        self.pattern_examples.get_or_init(|| {
            let Some(patterns) = &self.config.patterns else { return Vec::new() };
            let texts = PREFERRED.into_iter().flat_map(|first| {
                let printable = (b'a'..=b'z').chain(b'!'..=b'~').chain([b' ']);
                let order: Vec<u8> =
                    first.iter().copied().chain(printable).chain(0..=255).collect();
                [patterns.starts.0, patterns.starts.1]
                    .map(|start| patterns.texts(start, &order))
                    .concat()
            });
            // A text may be one token at the start of a line, and another after a number.
            let kinds = |text: &str| {
                [self.kind_of(text), self.kind_after("0 ", text)].into_iter().flatten()
            };
            texts
                .flat_map(|text| kinds(&text).map(move |kind| (kind, text.as_str().into())))
                .collect()
        })
    }

    /// The kind of `text`, if all of it is one sound token.
    #[doc(hidden)]
    pub fn kind_of(&self, text: &str) -> Option<TokenKind> {
        self.kind_after("", text)
    }

    fn kind_after(&self, before: &str, text: &str) -> Option<TokenKind> {
        let whole = [before, text].concat();
        let [.., token, _] = self.tokenize(&whole)[..] else { return None };
        let is_all = (usize::from(token.start)..token.end.into()) == (before.len()..whole.len());
        (is_all && token.flaw().is_none()).then_some(token.kind)
    }
}
