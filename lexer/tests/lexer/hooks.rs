//! Lexing by Rust code.

use std::sync::Arc;

use smalti_lexer::{Config, Cursor, Flags, Hook, Hooked, Lexer, Vocabulary};

use crate::{check, lexer};

/// `|text {code} text|`, where an operand is due.
struct Bars;

impl Hook for Bars {
    fn openers(&self) -> &[&str] {
        &["|"]
    }

    fn tokens(&self) -> &[&str] {
        &["|", "{", "}", "Text"]
    }

    fn scan(&self, cursor: &mut Cursor<'_, '_>) {
        if cursor.expects_operand() {
            cursor.push("|", 1);
            text(cursor);
        }
    }
}

fn text(cursor: &mut Cursor<'_, '_>) {
    cursor.push("Text", cursor.rest().find(['|', '{']).unwrap_or(usize::MAX));
    match cursor.rest().starts_with('{') {
        true => cursor.hole("{", "}", text),
        false => cursor.push("|", 1),
    }
}

pub fn add_bars(config: &mut Config, vocabulary: &mut Vocabulary) {
    config.hooks.push(Hooked::new("bars", Arc::new(Bars), vocabulary).unwrap());
}

fn bars() -> Lexer {
    lexer(add_bars)
}

#[test]
fn a_hook_lexes_or_declines() {
    check(&bars(), "a | |it's if| | b", "Name(a) | | Text(it's if) | | Name(b)");
}

#[test]
fn holes_nest() {
    check(&bars(), "|a{ {} + |{b}| }c|", "| Text(a) { { } + | { Name(b) } | } Text(c) |");
}

#[test]
fn tokens_tell_where_lexing_cannot_resume() {
    let letter = |flags: Flags| match flags & (Flags::HOOKED | Flags::ENCLOSED) {
        Flags::NONE => '-',
        Flags::HOOKED => 'h',
        _ => 'e',
    };
    let tokens = bars().tokenize("a = |b{c + d}|; e                    ");
    assert_eq!(tokens.iter().map(|token| letter(token.flags)).collect::<String>(), "--hhheeehh---");
}

#[test]
fn deep_holes_need_no_stack() {
    let text = "|{".repeat(30_000) + &"}|".repeat(30_000);
    assert_eq!(bars().tokenize(&text).len(), 120_001);
}

#[test]
fn a_careless_hook_cannot_break_the_tokens() {
    struct Careless;
    impl Hook for Careless {
        fn openers(&self) -> &[&str] {
            &["é"]
        }

        fn tokens(&self) -> &[&str] {
            &["Text"]
        }

        fn scan(&self, cursor: &mut Cursor<'_, '_>) {
            cursor.push("Text", 1);
            cursor.push("Undeclared", usize::MAX);
        }
    }
    let careless = lexer(|config, vocabulary| {
        config.hooks.extend(Hooked::new("careless", Arc::new(Careless), vocabulary));
    });
    check(&careless, "éa b", "Text(é) Unknown(a b)!");
}
