//! The tokens of a valid definition to its items.
//!
//! The [language of definitions](crate::meta) says whether a text is valid, and what is wrong with it.
//! Items are then read from the tokens and not from the AST, so that a bundled definition, which is
//! known to be valid, is only lexed. That saves a fifth of the work of loading it.

use smalti_ast::Constant;
use smalti_lexer::{Flags, Token, TokenKind};
use smol_str::SmolStr;
use text_size::TextRange;

use crate::definition_language;
use crate::mistake::{Mistake, Span};
use crate::syntax::{Change, Item, RuleItem, Setting, Shape, Term, Word};

/// How deep parentheses may nest in a rule. It bounds every recursion over terms.
const MAX_DEPTH: usize = 16;

/// Reads the items of a definition that has no syntax errors.
pub(crate) fn items(file: usize, text: &str) -> Result<Vec<Item>, Mistake> {
    let tokens = definition_language().parser().lexer().tokenize(text);
    let texts: Vec<_> = tokens.iter().map(|token| &text[token.range()]).collect();
    let (mut reader, mut items) =
        (Reader { file, tokens: &tokens, texts: &texts, at: 0 }, Vec::new());
    while !reader.peek(0).is_empty() {
        items.push(reader.item()?);
    }
    Ok(items)
}

struct Reader<'a> {
    file: usize,
    tokens: &'a [Token],
    texts: &'a [&'a str],
    at: usize,
}

impl<'a> Reader<'a> {
    /// The text of a token to come, which is empty at the end.
    fn peek(&self, ahead: usize) -> &'a str {
        self.texts.get(self.at + ahead).copied().unwrap_or_default()
    }

    #[inline(always)]
    fn take(&mut self, text: &str) -> bool {
        let is_next = self.peek(0) == text;
        self.at += usize::from(is_next);
        is_next
    }

    fn is_glued(&self, ahead: usize) -> bool {
        self.tokens.get(self.at + ahead).is_some_and(|token| !token.is(Flags::SPACED))
    }

    /// From the token at `first` to the last one taken.
    fn span(&self, first: usize) -> Span {
        let range = |at: usize| self.tokens.get(at).map_or(TextRange::default(), Token::range);
        Span { file: self.file, range: range(first).cover(range(self.at.saturating_sub(1))) }
    }

    fn word(&mut self) -> Word {
        let quoted = self.tokens.get(self.at).is_some_and(|token| token.kind == TokenKind::STRING);
        let text = if quoted { unescape(self.peek(0)) } else { self.peek(0).into() };
        self.at += 1;
        Word { text, quoted, span: self.span(self.at - 1) }
    }

    /// The words up to `end`, which is taken too.
    fn words(&mut self, end: &str) -> Vec<Word> {
        let mut words = Vec::new();
        while !self.take(end) && !self.peek(0).is_empty() {
            if !self.take(",") {
                words.push(self.word());
            }
        }
        words
    }

    fn item(&mut self) -> Result<Item, Mistake> {
        let ends_head =
            |ahead: &usize| matches!(self.peek(*ahead), "" | ";" | "(" | "=" | "|=" | "-=");
        let length = (0..).find(ends_head).unwrap_or_default();
        if matches!(self.peek(length), "" | ";") {
            return Ok(Item::Setting(Setting { name: self.word(), arguments: self.words(";") }));
        }
        // Only clauses of two words follow the name, so an even count begins with a role.
        let role = length.is_multiple_of(2).then(|| self.word().text);
        let mut rule = RuleItem { name: self.word(), ..RuleItem::default() };
        (rule.is_sort, rule.is_cover) = (role.is_some(), role.is_some_and(|role| role == "cover"));
        if self.take("(") {
            rule.parameters = self.words(")");
        }
        rule.node = self.take("as").then(|| self.word());
        rule.sort = self.take("in").then(|| self.word());
        rule.at = self.take("at").then(|| self.word());
        rule.change = match self.word().text.as_str() {
            "|=" => Change::Add,
            "-=" => Change::Remove,
            _ => Change::Define,
        };
        self.take("|");
        let first = self.sequence(0)?;
        rule.alternatives = self.alternatives(first, 0)?;
        self.take(";");
        Ok(Item::Rule(rule.into()))
    }

    fn alternatives(&mut self, first: Term, depth: usize) -> Result<Vec<Term>, Mistake> {
        let mut all = vec![first];
        while self.take("|") {
            all.push(self.sequence(depth)?);
        }
        Ok(all)
    }

    /// What stands inside parentheses.
    fn choice(&mut self, depth: usize) -> Result<Term, Mistake> {
        let start = self.at;
        if depth == MAX_DEPTH {
            let message = format!("parentheses nest more than {MAX_DEPTH} deep");
            let mistake = self.word().span.error("too-deep", message);
            return Err(mistake.help("move the inner part to a rule of its own"));
        }
        self.take("|");
        let first = self.sequence(depth + 1)?;
        if self.peek(0) != "|" {
            return Ok(first);
        }
        let shape = Shape::Choice(self.alternatives(first, depth + 1)?);
        Ok(Term { shape, span: self.span(start) })
    }

    fn ends_sequence(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), "" | ";" | "|" | "," | ")")
    }

    fn sequence(&mut self, depth: usize) -> Result<Term, Mistake> {
        let (start, first) = (self.at, self.term(depth)?);
        if self.ends_sequence(0) {
            return Ok(first);
        }
        let mut all = Vec::with_capacity(4);
        all.push(first);
        while !self.ends_sequence(0) {
            all.push(self.term(depth)?);
        }
        Ok(Term { shape: Shape::Sequence(all), span: self.span(start) })
    }

    /// An atom with what stands before and after it. All the terms that these make have one span.
    fn term(&mut self, depth: usize) -> Result<Term, Mistake> {
        let start = self.at;
        if self.peek(1) == "=" {
            let (name, _, value) = (self.word(), self.word(), self.word());
            return Ok(Term {
                shape: Shape::Constant(name.text, constant(&value)?),
                span: self.span(start),
            });
        }
        let binds = self.peek(2) == ":" && self.is_name(1) && self.take("binds");
        let label = (self.peek(1) == ":").then(|| (self.word().text, self.take(":")).0);
        let (is_ahead, is_not) = (self.take("&"), self.take("!"));
        let (mut term, mut except) = (self.atom(depth)?, Vec::new());
        while self.take("-") {
            except.push(self.atom(depth)?);
        }
        let (is_optional, may_be_empty) = (self.take("?"), self.take("*"));
        let is_list = may_be_empty || self.take("+");
        let has_separator = is_list && self.begins_atom(1) && self.take("by");
        let separator = has_separator.then(|| self.atom(depth)).transpose()?;
        let trailing = has_separator && self.take("trailing");
        let span = self.span(start);
        let wrap = |shape| Term { shape, span };
        if !except.is_empty() {
            except.insert(0, term);
            term = wrap(Shape::Except(except));
        }
        if is_list {
            let parts = [term].into_iter().chain(separator).collect();
            term = wrap(Shape::Repeat { parts, may_be_empty, trailing });
        } else if is_optional {
            term = wrap(Shape::Optional(term.into()));
        }
        if is_ahead || is_not {
            term = wrap(if is_ahead { Shape::Ahead(term.into()) } else { Shape::Not(term.into()) });
        }
        Ok(match label {
            Some(name) => wrap(Shape::Field { name, binds, body: term.into() }),
            None => term,
        })
    }

    fn is_name(&self, ahead: usize) -> bool {
        self.peek(ahead).starts_with(|first: char| first == '_' || !first.is_ascii_punctuation())
    }

    fn begins_atom(&self, ahead: usize) -> bool {
        self.is_name(ahead) || self.peek(ahead).starts_with(['"', '(', '~'])
    }

    fn atom(&mut self, depth: usize) -> Result<Term, Mistake> {
        let start = self.at;
        if self.take("(") {
            let inside = self.choice(depth);
            self.take(")");
            return inside;
        }
        let word = self.word();
        let shape = if word.quoted {
            Shape::Literal(word.text)
        } else if word.text == "~" {
            Shape::SameLine
        } else {
            let mut arguments = Vec::new();
            if self.is_glued(0) && self.take("(") {
                while arguments.is_empty() || self.take(",") {
                    arguments.push(self.choice(depth)?);
                }
                self.take(")");
            }
            Shape::Reference(word.text, arguments)
        };
        Ok(Term { shape, span: self.span(start) })
    }
}

fn constant(value: &Word) -> Result<Constant, Mistake> {
    match value.text.as_str() {
        _ if value.quoted => Ok(Constant::Text(value.text.clone())),
        "true" => Ok(Constant::Flag(true)),
        "false" => Ok(Constant::Flag(false)),
        "null" => Ok(Constant::Null),
        other => Err(value
            .span
            .error("bad-constant", format!("`{other}` is not a constant"))
            .help("write `true`, `false`, `null` or a string; a field that holds a rule is `name: Rule`")),
    }
}

/// A backslash stands for the character after it.
fn unescape(string: &str) -> SmolStr {
    let inside = string.get(1..string.len() - 1).unwrap_or_default();
    if !inside.contains('\\') {
        return inside.into();
    }
    let mut characters = inside.chars();
    std::iter::from_fn(|| {
        characters.next().and_then(|next| if next == '\\' { characters.next() } else { Some(next) })
    })
    .collect()
}
