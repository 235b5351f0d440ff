//! Lexing that data cannot describe, done by a language's own Rust code.

use std::fmt;
use std::sync::Arc;

use smol_str::SmolStr;

use crate::scan::Scanner;
use crate::{Flags, Flaw, Role, Token, TokenKind, Vocabulary, name, regex};

/// A part of a lexer that is written in Rust, for tokens such as here documents or markup.
///
/// The lexer calls it wherever a token would start with one of its [`openers`](Hook::openers). It must give
/// the same tokens whenever it is given the same text and earlier tokens. After an edit only the text
/// near it is lexed again, so unless a hook pushes an [unclosed](Flaw::Unclosed) token, it must not
/// decide by text more than 1,024 bytes past its last token, or past its opener if it pushes none.
///
/// ```
/// use smalti_lexer::{Cursor, Flaw, Hook};
///
/// /// `<<END … END`
/// struct Heredocs;
///
/// impl Hook for Heredocs {
///     fn openers(&self) -> &[&str] {
///         &["<<"]
///     }
///
///     fn tokens(&self) -> &[&str] {
///         &["Heredoc"]
///     }
///
///     fn scan(&self, cursor: &mut Cursor<'_, '_>) {
///         let rest = cursor.rest();
///         let (head, body) = rest.split_at(2 + cursor.name_length(2));
///         match body.find(&format!("\n{}", &head[2..])) {
///             _ if head == "<<" => {}
///             Some(at) => cursor.push("Heredoc", 2 * head.len() + at - 1),
///             None => cursor.push_flawed("Heredoc", head.len(), Flaw::Unclosed),
///         }
///     }
/// }
///
/// // `lexer` is that of a language that was loaded with `Loader::with_hook("heredocs", Heredocs)`.
/// # let (mut vocabulary, mut config) = <(_, smalti_lexer::Config)>::default();
/// # let hook = std::sync::Arc::new(Heredocs);
/// # config.hooks.extend(smalti_lexer::Hooked::new("heredocs", hook, &mut vocabulary));
/// # let lexer = smalti_lexer::Lexer::new(vocabulary, config);
/// let text = "say <<END\nit's 5 o'clock\nEND twice";
/// let tokens = lexer.tokenize(text);
/// assert_eq!(&text[tokens[1].range()], "<<END\nit's 5 o'clock\nEND");
/// ```
pub trait Hook: Send + Sync {
    /// The texts at which it is called, before any other token is tried.
    fn openers(&self) -> &[&str];

    /// The tokens that it pushes. One that starts with a capital is a class, such as `Name` or one
    /// of its own; any other is punctuation.
    fn tokens(&self) -> &[&str];

    /// Pushes tokens, or none to leave the text to the lexer.
    fn scan(&self, cursor: &mut Cursor<'_, '_>);
}

/// A hook, with the kinds of its tokens in one vocabulary.
#[derive(Clone)]
pub struct Hooked {
    /// What the definition calls it.
    pub name: SmolStr,
    pub(crate) hook: Arc<dyn Hook>,
    kinds: Vec<TokenKind>,
}

impl Hooked {
    /// Adds the tokens of `hook` to `vocabulary`; `None` if that is full.
    pub fn new(name: &str, hook: Arc<dyn Hook>, vocabulary: &mut Vocabulary) -> Option<Hooked> {
        let kinds = hook.tokens().iter().map(|name| match name.starts_with(char::is_uppercase) {
            true => vocabulary.add(name, Role::Class),
            false => vocabulary.add(name, Role::Punctuation),
        });
        Some(Hooked { name: name.into(), kinds: kinds.collect::<Option<_>>()?, hook })
    }

    /// The hook.
    pub fn hook(&self) -> &dyn Hook {
        &*self.hook
    }
}

impl fmt::Debug for Hooked {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Hook({}, {:?})", self.name, self.kinds)
    }
}

/// What a hook does after a hole.
pub(crate) type Continuation = Box<dyn FnOnce(&mut Cursor<'_, '_>)>;

/// A [`Hook`]'s place in the text. Offsets and lengths are in bytes.
pub struct Cursor<'s, 'a> {
    pub(crate) scanner: &'s mut Scanner<'a>,
    /// An index into [`Config::hooks`](crate::Config::hooks).
    pub(crate) hook: usize,
    pub(crate) at: usize,
}

impl fmt::Debug for Cursor<'_, '_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Cursor({})", self.at)
    }
}

impl<'a> Cursor<'_, 'a> {
    /// The whole text.
    pub fn text(&self) -> &'a str {
        self.scanner.text
    }

    /// Where the next token starts.
    pub fn offset(&self) -> usize {
        self.at
    }

    /// The text from [`offset`](Self::offset) on.
    pub fn rest(&self) -> &'a str {
        &self.text()[self.at..]
    }

    /// The tokens before here: the last 1,024 at least.
    pub fn tokens(&self) -> &[Token] {
        let all = &self.scanner.tokens[..];
        &all[all.len().saturating_sub(self.scanner.lexer.look_back())..]
    }

    /// The language's tokens.
    pub fn vocabulary(&self) -> &'a Vocabulary {
        &self.scanner.lexer.vocabulary
    }

    /// Whether an operand is due, by the test that tells a regex from a division.
    pub fn expects_operand(&self) -> bool {
        regex::expects_operand(self.scanner.lexer, self.tokens())
    }

    /// Whether the cursor is in code that a hook or a template surrounds.
    pub fn is_in_hole(&self) -> bool {
        !self.scanner.holes.is_empty()
    }

    /// The length of the name that starts `ahead` bytes from here, or 0.
    pub fn name_length(&self, ahead: usize) -> usize {
        let start = self.boundary(ahead);
        name::scan(self.scanner.lexer, self.text(), start).0 - start
    }

    /// The length of the whitespace and comments that start `ahead` bytes from here.
    pub fn trivia_length(&self, ahead: usize) -> usize {
        let start = self.boundary(ahead);
        self.scanner.trivia_end(start) - start
    }

    /// Moves past whitespace and comments.
    pub fn skip_trivia(&mut self) {
        let end = self.at + self.trivia_length(0);
        self.scanner.note_gap(self.at, end);
        self.at = end;
    }

    /// Makes the next `length` bytes a token. `token` is one of [`Hook::tokens`]; any other gives a
    /// malformed token. A length of 0 gives none.
    pub fn push(&mut self, token: &str, length: usize) {
        self.push_with(token, length, Flags::HOOKED);
    }

    /// As [`push`](Self::push), for a token that is to be reported.
    pub fn push_flawed(&mut self, token: &str, length: usize, flaw: Flaw) {
        let flaw = if flaw == Flaw::Unclosed { Flags::UNCLOSED } else { Flags::MALFORMED };
        self.push_with(token, length, Flags::HOOKED | flaw);
    }

    /// Pushes the bracket `open`, and hands over to the lexer: the hook must now return. The lexer
    /// reads code up to the matching `close`, pushes that, and calls `then`.
    pub fn hole(
        &mut self,
        open: &str,
        close: &str,
        then: impl FnOnce(&mut Cursor<'_, '_>) + 'static,
    ) {
        self.push(open, open.len());
        if let (Some(open), Some(close)) = (self.kind(open), self.kind(close)) {
            self.scanner.open_hook_hole((open, close), self.hook, Box::new(then));
        }
    }

    /// If the innermost hole is this hook's, ends it here although its closer is missing, and goes
    /// on as after the closer. The hook must then return.
    pub fn leave_hole(&mut self) {
        if let Some(then) = self.scanner.leave_hook_hole(self.hook) {
            then(self);
        }
    }

    fn push_with(&mut self, token: &str, length: usize, flags: Flags) {
        let (kind, flags) = match self.kind(token) {
            Some(kind) => (kind, flags),
            None => (TokenKind::UNKNOWN, flags | Flags::MALFORMED),
        };
        let end = self.boundary(length);
        if end > self.at {
            self.at = self.scanner.push(kind, self.at, end, flags);
        }
    }

    fn kind(&self, token: &str) -> Option<TokenKind> {
        let hooked = &self.scanner.lexer.config.hooks[self.hook];
        let at = hooked.hook.tokens().iter().position(|known| *known == token)?;
        hooked.kinds.get(at).copied()
    }

    /// The offset `ahead` bytes on, kept inside the text and off the middle of a character.
    fn boundary(&self, ahead: usize) -> usize {
        let mut at = self.at.saturating_add(ahead).min(self.text().len());
        while !self.text().is_char_boundary(at) {
            at += 1;
        }
        at
    }
}
