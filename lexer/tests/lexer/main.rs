//! The lexer alone, on a vocabulary that is built by hand.

mod angles;
mod hooks;
mod literals;
mod properties;
mod words;

use smalti_lexer::{Comment, Config, Flaw, KindSet, Lexer, Role, Vocabulary};

const PUNCTUATION: &str =
    "( ) [ ] { } ; , . ... ?. ? : = => == + ++ - * / /= | && < > << >> >>> >= >>=";
const KEYWORDS: &str = "if return this typeof extends instanceof a_very_long_keyword";

/// A lexer for a little of C, as `change` configures it.
fn lexer(change: impl FnOnce(&mut Config, &mut Vocabulary)) -> Lexer {
    let (mut config, mut vocabulary) = (Config::default(), Vocabulary::default());
    let lists =
        [(PUNCTUATION, Role::Punctuation), (KEYWORDS, Role::Keyword), ("of as", Role::Contextual)];
    for (texts, role) in lists {
        texts.split(' ').for_each(|text| _ = vocabulary.add(text, role));
    }
    for (open, close) in [("(", ")"), ("[", "]"), ("{", "}")] {
        vocabulary.pair(vocabulary.literal(open).unwrap(), vocabulary.literal(close).unwrap());
    }
    change(&mut config, &mut vocabulary);
    Lexer::new(vocabulary, config)
}

fn kinds(vocabulary: &Vocabulary, texts: &str) -> KindSet {
    texts
        .split(' ')
        .map(|text| vocabulary.literal(text).or(vocabulary.class(text)).unwrap())
        .collect()
}

fn comment(open: &str, close: Option<&str>) -> Comment {
    let mut comment = Comment::default();
    (comment.open, comment.close) = (open.into(), close.map(Into::into));
    comment
}

/// Lexes `text` at the end of a text, where the lexer reads byte by byte, and before more text,
/// where it reads sixteen at a time. A token of a class is shown as `Class(text)`, with `!` after
/// it if it is malformed and `…` if it is unclosed.
#[track_caller]
fn check(lexer: &Lexer, text: &str, expected: &str) {
    let show = |text: &str| {
        let (vocabulary, mut tokens) = (lexer.vocabulary(), lexer.tokenize(text));
        tokens.pop();
        let shown = tokens.iter().map(|token| {
            let (name, text) = (vocabulary.text(token.kind), text[token.range()].trim_end());
            let flaw =
                token.flaw().map_or("", |flaw| if flaw == Flaw::Unclosed { "…" } else { "!" });
            match vocabulary.is_literal(token.kind) {
                true => format!("{text}{flaw}"),
                false => format!("{name}({text}){flaw}"),
            }
        });
        shown.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(show(text), expected);
    assert_eq!(show(&format!("{text}\n{:20}", "")), expected, "with more text after it");
}
