//! Regex literals, and telling them from division by the tokens before the slash.
//!
//! The lexer keeps no bracket stack for this. After `)` or `}` it looks back for the opener, which
//! is rare, and so lexing can resume anywhere from the earlier tokens alone.

use crate::{Bracket, Flags, Lexer, Regexes, Role, Token, TokenKind, Vocabulary};
use crate::{is_line_break, name};

/// How many tokens back an opener is looked for. Past it, `)` ends an operand and `}` a block.
pub(crate) const LOOK_BACK: usize = 1024;

/// The end of the regex whose slash stands at `start`, and its flaws.
pub(crate) fn scan(lexer: &Lexer, text: &str, start: usize) -> (usize, Flags) {
    let (mut in_class, mut escaped) = (false, false);
    for (offset, character) in text[start..].char_indices().skip(1) {
        match character {
            _ if is_line_break(character) => return (start + offset, Flags::UNCLOSED),
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '[' => in_class = true,
            ']' => in_class = false,
            '/' if !in_class => {
                return (name::scan(lexer, text, start + offset + 1).0, Flags::NONE);
            }
            _ => {}
        }
    }
    (text.len(), Flags::UNCLOSED)
}

/// Whether an operand, and so not a division, comes after `before`.
pub(crate) fn expects_operand(lexer: &Lexer, before: &[Token]) -> bool {
    if let Some(TokenKind::NAME | TokenKind::NUMBER) = before.last().map(|last| last.kind) {
        return false;
    }
    let (vocabulary, none) = (&lexer.vocabulary, Regexes::default());
    let sets = lexer.config.regexes.as_ref().unwrap_or(&none);
    let before = &before[before.len().saturating_sub(LOOK_BACK)..];
    !History { vocabulary, sets }.ends_operand(before)
}

struct History<'a> {
    vocabulary: &'a Vocabulary,
    sets: &'a Regexes,
}

impl History<'_> {
    fn ends_operand(&self, mut tokens: &[Token]) -> bool {
        let mut inverted = false;
        while let [rest @ .., last] = tokens {
            let kind = last.kind;
            if self.is_member(tokens) {
                return !inverted;
            } else if self.sets.infixes.contains(kind) {
                inverted = !inverted;
            } else if !self.sets.postfixes.contains(kind) || last.is(Flags::LINE_START) {
                return self.is_operand_end(tokens, last) != inverted;
            }
            tokens = rest;
        }
        inverted
    }

    fn is_operand_end(&self, tokens: &[Token], last: &Token) -> bool {
        match (self.vocabulary.role(last.kind), self.vocabulary.bracket(last.kind)) {
            (Role::Synthetic, bracket) => {
                last.kind == TokenKind::TEMPLATE_CLOSE || bracket.is_none()
            }
            (_, bracket) if last.is(Flags::HOOKED) => !matches!(bracket, Some(Bracket::Opens(_))),
            (_, Some(Bracket::Closes(_))) => match (self.spelling(last), self.before_group(tokens))
            {
                ("}", head) => {
                    head.is_some_and(|head| self.brace_is_operand(head, &tokens[head.len()]))
                }
                (")", Some(head)) => !self.ends_with_head(head),
                _ => true,
            },
            (Role::Class, _) => !last.is(Flags::OPENS_HOLE),
            (Role::Contextual, _) => !self.sets.prefixes.contains(last.kind),
            _ => self.sets.values.contains(last.kind),
        }
    }

    fn spelling(&self, token: &Token) -> &str {
        self.vocabulary.text(token.kind)
    }

    fn is_member(&self, tokens: &[Token]) -> bool {
        matches!(tokens, [.., dot, word]
            if self.sets.members.contains(dot.kind) && self.vocabulary.is_word(word.kind))
    }

    /// Whether `tokens` end with `if`, or with `for await`.
    fn ends_with_head(&self, tokens: &[Token]) -> bool {
        let tokens = match tokens {
            [rest @ .., last] if self.sets.prefixes.contains(last.kind) => rest,
            _ => tokens,
        };
        tokens.last().is_some_and(|last| self.sets.heads.contains(last.kind))
            && !self.is_member(tokens)
    }

    /// The tokens before the bracket group that `tokens` end with.
    fn before_group<'t>(&self, tokens: &'t [Token]) -> Option<&'t [Token]> {
        let mut depth = 0_usize;
        let opener = tokens.iter().rposition(|token| {
            match self.vocabulary.bracket(token.kind) {
                Some(Bracket::Closes(_)) => depth += 1,
                Some(Bracket::Opens(_)) => depth = depth.saturating_sub(1),
                None => {}
            }
            depth == 0
        })?;
        Some(&tokens[..opener])
    }

    /// Whether a brace after `head` belongs to an expression. It does if the words and groups that
    /// lead up to it, as in `function f()`, began where an operand was due.
    fn brace_is_operand(&self, mut head: &[Token], brace: &Token) -> bool {
        if head.last().is_some_and(|last| self.sets.blocks.contains(last.kind)) {
            return false;
        }
        let (mut line_start, whole) = (brace.is(Flags::LINE_START), head);
        while let [rest @ .., last] = head {
            let word = self.vocabulary.is_word(last.kind);
            match (self.spelling(last), self.vocabulary.bracket(last.kind)) {
                (";" | "{" | "}", _) => return false,
                (":", _) => return self.colon_precedes_operand(rest),
                (_, Some(Bracket::Closes(_))) => {
                    let Some(before) = self.before_group(head) else { return false };
                    if self.ends_with_head(before) {
                        return false;
                    }
                    head = before;
                }
                ("*", _) if rest.last().is_some_and(|word| self.is_keyword(word)) => head = rest,
                _ if self.sets.prefixes.contains(last.kind) && !self.is_member(head) => {
                    return !line_start;
                }
                _ if word || self.sets.members.contains(last.kind) => head = rest,
                _ => {
                    // In `a = b` and then `{` on the next line, no keyword leads up to the brace.
                    let passed = &whole[head.len()..];
                    let is_after_statement = brace.is(Flags::LINE_START)
                        && !passed.is_empty()
                        && !passed.iter().any(|word| self.is_keyword(word));
                    return !is_after_statement
                        && !self.is_operand_end(head, last)
                        && !self.sets.postfixes.contains(last.kind);
                }
            }
            line_start = last.is(Flags::LINE_START);
            if line_start && word && head.last().is_some_and(|last| self.can_end_line(last)) {
                return false;
            }
        }
        false
    }

    fn is_keyword(&self, token: &Token) -> bool {
        self.vocabulary.role(token.kind) == Role::Keyword
    }

    fn can_end_line(&self, token: &Token) -> bool {
        self.vocabulary.role(token.kind) == Role::Class
            || matches!(self.vocabulary.bracket(token.kind), Some(Bracket::Closes(_)))
    }

    /// Whether a colon after `tokens` is a key's or a conditional's, not a label's or a case's.
    fn colon_precedes_operand(&self, mut tokens: &[Token]) -> bool {
        while let [rest @ .., last] = tokens {
            tokens = match (self.spelling(last), self.vocabulary.bracket(last.kind)) {
                ("?" | ",", _) => return true,
                (";", _) => return false,
                // Only the token just before the brace is asked, so that this never recurses.
                ("{", _) => return rest.last().is_some_and(|before| self.takes_operand(before)),
                (_, Some(Bracket::Opens(_))) => return true,
                (_, Some(Bracket::Closes(_))) => self.before_group(tokens).unwrap_or_default(),
                _ => rest,
            };
        }
        false
    }

    fn takes_operand(&self, token: &Token) -> bool {
        let punctuation = self.vocabulary.role(token.kind) == Role::Punctuation
            && !matches!(self.spelling(token), ";" | "{" | "}" | ")")
            && !self.sets.blocks.contains(token.kind);
        punctuation || self.sets.prefixes.contains(token.kind)
    }
}
