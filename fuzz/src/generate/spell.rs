//! Text for each kind of token.

use smalti_lexer::{KindSet, Lexer, Role, TokenKind};

use crate::random::Random;

const WORDS: [&str; 12] =
    ["a", "b", "count", "item", "key", "list", "node", "size", "total", "Shape", "été", "π"];
const NUMBERS: [&str; 9] = ["0", "1", "2", "42", "1.5", "1e3", "0xff", "0b10", "1_000"];
const CONTENTS: [&str; 6] = ["a", "", "some text", "\\n", "é", "(a, {b"];
const REGEXES: [&str; 3] = ["/a+/", "/[/(]\\d/g", "/^x|y$/i"];

/// A token's text, and how it sits among its neighbours.
#[derive(Debug, Clone)]
pub(super) struct Piece {
    pub(super) text: String,
    pub(super) glued: Glued,
}

/// The sides of a token on which no space may come.
#[derive(Debug, Clone, Copy)]
pub(super) struct Glued {
    pub(super) before: bool,
    pub(super) after: bool,
}

impl Glued {
    const NEITHER: Glued = Glued { before: false, after: false };
    const BEFORE: Glued = Glued { before: true, after: false };
    const AFTER: Glued = Glued { before: false, after: true };
    const BOTH: Glued = Glued { before: true, after: true };
}

#[derive(Debug)]
pub(super) struct Speller<'a> {
    lexer: &'a Lexer,
    /// For each kind of a class, texts that the lexer takes for it.
    spellings: Vec<Vec<String>>,
}

impl<'a> Speller<'a> {
    pub(super) fn new(lexer: &'a Lexer) -> Speller<'a> {
        let mut spellings = vec![Vec::new(); lexer.vocabulary().kinds().len()];
        for text in candidates(lexer) {
            if let Some(kind) = lexer.kind_of(&text) {
                spellings[kind.index()].push(text);
            }
        }
        Speller { lexer, spellings }
    }

    /// A token of one of `kinds`. Where a name will do, it is seldom a keyword.
    pub(super) fn piece(&self, kinds: KindSet, random: &mut Random) -> Option<Piece> {
        let kind = match kinds.contains(TokenKind::NAME) && !random.one_in(16) {
            true => TokenKind::NAME,
            false => kinds.iter().nth(random.index(kinds.len()))?,
        };
        let vocabulary = self.lexer.vocabulary();
        let mut templates = self.lexer.config().quoted.iter();
        let template = templates.find_map(|quoted| Some((quoted, quoted.hole.as_ref()?)));
        let (text, glued): (&str, _) = match (kind, template) {
            (TokenKind::TEMPLATE_OPEN, Some((quoted, _))) => (&quoted.open, Glued::AFTER),
            (TokenKind::TEMPLATE_CLOSE, Some((quoted, _))) => (&quoted.close, Glued::BEFORE),
            (TokenKind::HOLE_OPEN, Some((_, hole))) => (&hole.0, Glued::BOTH),
            (TokenKind::HOLE_CLOSE, Some((_, hole))) => (&hole.1, Glued::BOTH),
            (TokenKind::TEMPLATE_TEXT, _) => (random.pick(&CONTENTS[..3])?, Glued::BOTH),
            _ if vocabulary.is_literal(kind) => (vocabulary.text(kind), Glued::NEITHER),
            _ if vocabulary.role(kind) == Role::Synthetic => ("", Glued::NEITHER),
            // A class with no spelling of its own is text that only a hook lexes, in its place.
            _ => (
                random.pick(&self.spellings[kind.index()]).map_or("text", |text| text),
                Glued::NEITHER,
            ),
        };
        Some(Piece { text: text.into(), glued })
    }
}

fn candidates(lexer: &Lexer) -> Vec<String> {
    let (vocabulary, config) = (lexer.vocabulary(), lexer.config());
    let mut texts: Vec<String> = NUMBERS.iter().chain(&REGEXES).map(|&text| text.into()).collect();
    let sigils = config.names.sigils.iter().map(|(sigil, _)| sigil.as_str());
    for sigil in [""].into_iter().chain(sigils) {
        for suffix in ["", "1", "2", "3", "4", "5"] {
            texts.extend(WORDS.map(|word| format!("{sigil}{word}{suffix}")));
        }
    }
    for quoted in &config.quoted {
        texts.extend(CONTENTS.map(|content| format!("{}{content}{}", quoted.open, quoted.close)));
    }
    texts.extend(lexer.pattern_examples().iter().map(|(_, text)| text.to_string()));
    let firsts = || vocabulary.with_role(Role::Operator).iter().map(|kind| vocabulary.text(kind));
    for (first, second) in firsts().flat_map(|first| firsts().map(move |second| (first, second))) {
        texts.push(format!("{first}{second}{first}"));
    }
    texts
}
