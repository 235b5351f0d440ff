//! Each stage of a parse, for people and as JSON.

use std::fmt::Write;

use clap::ValueEnum;
use smalti::cover::Flat;
use smalti::lexer::{Flags, Token, TokenKind};
use smalti::{Obligation, Parse};

use crate::report::{json_string, range_json};

/// Past this depth lines are not indented further, which keeps a long chain's output linear.
const MAX_INDENT: usize = 100;

const NOTES: [(Flags, &str); 5] = [
    (Flags::SYNTHETIC, "synthetic"),
    (Flags::OWED, "missing"),
    (Flags::UNCLOSED, "unclosed"),
    (Flags::MALFORMED, "malformed"),
    (Flags::AFTER_SEMICOLON, "may-follow-semicolon"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    /// The lexer's tokens
    Tokens,
    /// The tokens with synthetic parentheses, joined words and semicolons
    Preparsed,
    /// The cover tree
    Cover,
    /// The cover tree as one sequence, with markers around each node
    Flat,
    /// The source with what it owes shown in place
    Completed,
    /// The AST
    Ast,
}

impl Stage {
    pub fn readable(self, parse: &Parse) -> String {
        let view = View(parse);
        match self {
            Stage::Tokens | Stage::Preparsed => {
                view.tokens(self).iter().map(|token| view.token(token) + "\n").collect()
            }
            Stage::Cover => view.cover(),
            Stage::Flat => view.flat(),
            Stage::Completed => format!("{}\n", parse.completed().trim_end_matches('\n')),
            Stage::Ast => parse.ast().to_string(),
        }
    }

    /// The keys that the stage adds to a file's line, with their JSON.
    pub fn json(self, parse: &Parse) -> Vec<(&'static str, String)> {
        let view = View(parse);
        match self {
            Stage::Tokens | Stage::Preparsed => {
                vec![(
                    "tokens",
                    array(view.tokens(self).iter().map(|token| view.token_json(token))),
                )]
            }
            Stage::Cover => vec![("tree", view.cover_json())],
            Stage::Flat => {
                vec![("elements", array(view.elements().map(|element| view.element_json(element))))]
            }
            Stage::Completed => vec![
                ("text", json_string(&parse.completed())),
                (
                    "obligations",
                    array(parse.obligations().iter().map(|owed| view.obligation_json(owed))),
                ),
            ],
            Stage::Ast => vec![("tree", parse.ast().to_json())],
        }
    }
}

fn array(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(","))
}

struct View<'a>(&'a Parse);

impl View<'_> {
    fn name(&self, kind: impl Into<smalti::SyntaxKind>) -> &str {
        self.0.language().parser().kind_name(kind.into())
    }

    fn text(&self, token: &Token) -> &str {
        &self.0.text()[token.range()]
    }

    fn tokens(&self, stage: Stage) -> Vec<Token> {
        let (parser, text) = (self.0.language().parser(), self.0.text());
        let mut tokens = if stage == Stage::Tokens {
            parser.lexer().tokenize(text)
        } else {
            parser.preparse(text).0
        };
        tokens.pop();
        tokens
    }

    /// The flattened tree, with no mark that only the preparser's stage needs.
    fn elements(&self) -> impl Iterator<Item = Flat> + use<> {
        self.0.flatten().into_iter().filter_map(|mut element| {
            if let Flat::Token(token) = &mut element {
                token.flags = token.flags.without(Flags::AFTER_SEMICOLON);
            }
            (!matches!(element, Flat::Token(token) if token.kind == TokenKind::END))
                .then_some(element)
        })
    }

    fn notes(token: &Token) -> impl Iterator<Item = &'static str> {
        NOTES.iter().filter(|(flag, _)| token.is(*flag)).map(|(_, note)| *note)
    }

    fn token(&self, token: &Token) -> String {
        let (name, text) = (self.name(token.kind), self.text(token));
        let mut line = match self.0.language().parser().lexer().vocabulary().is_literal(token.kind)
        {
            true => format!("{}@{:?}", json_string(name), token.range()),
            false if text.is_empty() => format!("{name}@{:?}", token.range()),
            false => format!("{name}@{:?} {}", token.range(), json_string(text)),
        };
        View::notes(token).for_each(|note| _ = write!(line, " ({note})"));
        line
    }

    fn token_json(&self, token: &Token) -> String {
        let (kind, text) = (json_string(self.name(token.kind)), json_string(self.text(token)));
        let notes = array(View::notes(token).map(json_string));
        format!(r#"{{"kind":{kind},{},"text":{text},"notes":{notes}}}"#, range_json(token.range()))
    }

    fn cover(&self) -> String {
        let (mut out, mut depth) = (String::new(), 0);
        for element in self.elements() {
            let indent = 2 * depth.min(MAX_INDENT);
            match element {
                Flat::Open(form) => {
                    _ = (writeln!(out, "{:indent$}{}", "", self.name(form)), depth += 1)
                }
                Flat::Token(token) => _ = writeln!(out, "{:indent$}{}", "", self.token(&token)),
                Flat::Close => depth -= 1,
            }
        }
        for token in self.0.cover().unmolded() {
            _ = writeln!(out, "{} (skipped)", self.token(token));
        }
        out
    }

    fn cover_json(&self) -> String {
        let mut out = String::new();
        for element in self.elements() {
            if element != Flat::Close && out.ends_with('}') {
                out.push(',');
            }
            out += &match element {
                Flat::Open(form) => {
                    format!(r#"{{"form":{},"children":["#, json_string(self.name(form)))
                }
                Flat::Token(token) => self.token_json(&token),
                Flat::Close => "]}".into(),
            };
        }
        out
    }

    fn flat(&self) -> String {
        let words = self.elements().map(|element| match element {
            Flat::Open(form) => format!("⟨{}", self.name(form)),
            Flat::Token(token) if token.range().is_empty() => {
                format!("⟦{}⟧", self.name(token.kind))
            }
            Flat::Token(token) => self.text(&token).into(),
            Flat::Close => "⟩".into(),
        });
        words.collect::<Vec<_>>().join(" ") + "\n"
    }

    fn element_json(&self, element: Flat) -> String {
        match element {
            Flat::Open(form) => format!(r#"{{"open":{}}}"#, json_string(self.name(form))),
            Flat::Token(token) => self.token_json(&token),
            Flat::Close => r#"{"close":true}"#.into(),
        }
    }

    fn obligation_json(&self, owed: &Obligation) -> String {
        let sorts = &self.0.language().parser().table().grammar().sorts;
        let sort = owed.sort.map_or("null".into(), |sort| json_string(&sorts[sort.index()].name));
        let (kind, token) =
            (format!("{:?}", owed.kind).to_lowercase(), json_string(self.name(owed.token)));
        format!(r#"{{"kind":"{kind}","token":{token},"sort":{sort},{}}}"#, range_json(owed.range))
    }
}
