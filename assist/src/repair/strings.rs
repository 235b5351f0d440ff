//! Slips in how a string is spelled: foreign quotes, a quote inside, a bad escape, or no quotes.
//! An edit of whole tokens could only throw such text away.

use std::borrow::Cow;

use smalti_ast::{Edit, quote};
use smalti_lexer::{Flags, Flaw, Quoted, TextSize, TokenKind, is_line_break};
use smalti_opp::slips::price;

use super::guess::{Guess, Nature};
use super::scene::Scene;
use crate::lexeme::is_word;
use crate::offsets::text_range;
use crate::statistics::Gap;

/// The quotes that other languages and word processors open a text with, and what closes each.
const QUOTES: [(char, &str); 9] = [
    ('\'', "'"),
    ('"', "\""),
    ('`', "`"),
    ('“', "”“\""),
    ('”', "”\""),
    ('„', "“”"),
    ('‘', "’‘'"),
    ('’', "’"),
    ('＂', "＂"),
];
/// How many tokens before the parser's stop a string may start that is the cause of it.
const REACH: usize = 4;
/// The most quotes inside one string, and the most lines of one, that are tried.
const INNER: usize = 8;
const LINES: usize = 40;
/// A quote inside a string was not escaped. This is on top of what the text that it hides costs.
const UNESCAPED: f32 = -3.0;

/// Whether the mark at `at` stands inside a word, as in "it's".
fn is_apostrophe(text: &str, at: usize) -> bool {
    let mut after = text[at..].chars();
    matches!(after.next(), Some('\'' | '’'))
        && text[..at].ends_with(is_word)
        && after.next().is_some_and(char::is_alphabetic)
}

impl Scene<'_> {
    pub(super) fn add_strings(&mut self, found: &mut Vec<Guess>) {
        for at in self.stuck.saturating_sub(REACH)..self.last().min(self.stuck + 1) {
            self.add_requotings(at, found);
            let Some(quoted) = self.delimiters_of(at) else { continue };
            self.add_inner_quotes(at, &quoted, found);
            match self.tokens[at].flaw() {
                Some(Flaw::Malformed) => self.add_escapes(at, &quoted, found),
                Some(Flaw::Unclosed) => found.extend(self.on_one_line(at, &quoted)),
                _ => {}
            }
        }
        found.extend(self.quoted_hyphens());
    }

    /// How the token at `at` is delimited, if it is a string that can hold escapes.
    fn delimiters_of(&self, at: usize) -> Option<Quoted> {
        let (token, all) = (self.tokens[at], &self.assistant.parser().lexer().config().quoted);
        let is_it =
            |it: &&Quoted| it.kind == token.kind && self.spelling(at).starts_with(&*it.open);
        let quoted = all.iter().find(is_it).filter(|_| !token.is(Flags::HOOKED))?;
        (token.kind == TokenKind::STRING && !quoted.raw).then(|| quoted.clone())
    }

    /// Escapes the quote that ends the string at `at`, and each further one up to some later quote.
    fn add_inner_quotes(&mut self, at: usize, quoted: &Quoted, found: &mut Vec<Guess>) {
        let (token, close) = (self.tokens[at], quoted.close.as_str());
        let next = self.tokens[at + 1].kind;
        // Code goes on after a string with a mark, and prose with a word.
        let goes_on = self.assistant.vocabulary().is_word(next)
            || next == TokenKind::NUMBER
            || self.model.words[at + 1].gap == Gap::Tight && next == token.kind;
        if token.flaw().is_some() || !goes_on {
            return;
        }
        let from = usize::from(token.end) - close.len();
        let line = &self.text[from..self.line_of(token.end).end];
        let quotes = line.match_indices(close).filter(|(at, _)| !line[..*at].ends_with('\\'));
        let quotes: Vec<usize> = quotes.map(|(at, _)| from + at).take(INNER + 1).collect();
        let escape = if quoted.doubled { close } else { "\\" };
        // A name that the text knows, between two strings, more likely lacks the operators around it.
        let may_be_code = next == TokenKind::NAME && self.has_names && quotes.len() % 2 == 1;
        // Where quotes are odd, one that a separator or an opener leads more likely opens a string.
        let lead = self.text[..from].trim_end().chars().next_back().map(String::from);
        let lead = lead.and_then(|lead| self.assistant.vocabulary().literal(&lead));
        if quotes.len().is_multiple_of(2)
            && lead.is_some_and(|kind| {
                !self.closes(kind) && !self.assistant.vocabulary().is_word(kind)
            })
        {
            return;
        }
        let nature = match may_be_code && !self.is_rare(at + 1) {
            true => Nature::Doubtful,
            false => Nature::Respelling,
        };
        for count in 1..quotes.len() {
            let edits = quotes[..count].iter().map(|&at| Edit::new(text_range(at..at), escape));
            let message = format!("a `{close}` inside this string must be escaped");
            let place = text_range(from..from + close.len());
            let guess = self.with_literals(edits.collect(), UNESCAPED);
            found.extend(guess.map(|guess| guess.being(nature).telling(place, message)));
        }
    }

    /// Escapes what the string at `at` may not hold. Where only some backslashes are wrong, the
    /// others may be meant as they stand too, as in `C:\Users\new`, so both readings are offered.
    fn add_escapes(&mut self, at: usize, quoted: &Quoted, found: &mut Vec<Guess>) {
        let (text, start) = (self.spelling(at), usize::from(self.tokens[at].start));
        let (mut needed, mut all) = (Vec::new(), Vec::new());
        let mut letters = text.char_indices();
        while let Some((offset, letter)) = letters.next() {
            let here = text_range(start + offset..start + offset + letter.len_utf8());
            let (edit, is_needed) = match (letter, letters.clone().next()) {
                ('\\', Some((_, next))) => {
                    letters.next();
                    if next == '\\' || quoted.close.starts_with(next) {
                        continue;
                    }
                    let is_quote = QUOTES.iter().any(|&(open, _)| open == next);
                    let is_wrong = !self.is_escape(&text[offset..], quoted);
                    (Edit::new(here, if is_quote { "" } else { "\\\\" }), is_wrong)
                }
                ('\t', _) if quoted.printable => (Edit::new(here, "\\t"), true),
                _ => continue,
            };
            needed.extend(is_needed.then(|| edit.clone()));
            all.push(edit);
        }
        let is_path = needed.iter().any(|edit| edit.text.len() == 2 && edit.text.ends_with('\\'));
        let other = (is_path && all != needed).then_some(all);
        let nature = if other.is_some() { Nature::Doubtful } else { Nature::Respelling };
        for edits in other.into_iter().chain([needed]) {
            found.extend(self.relexed(edits, price::FOREIGN).map(|guess| guess.being(nature)));
        }
    }

    /// Whether `text` begins with an escape that a string in `quoted` may hold.
    fn is_escape(&self, text: &str, quoted: &Quoted) -> bool {
        let digits =
            text.chars().skip(2).take_while(|&it| it.is_ascii_hexdigit() || "{}".contains(it));
        let escape: String = text.chars().take(2).chain(digits).collect();
        let alone = format!("{}{escape}{}", quoted.open, quoted.close);
        self.assistant.written_tokens(&alone)[0].flaw().is_none()
    }

    /// Writes the line breaks of the unclosed string at `at` as escapes, up to the next closer.
    fn on_one_line(&mut self, at: usize, quoted: &Quoted) -> Option<Guess> {
        let from = usize::from(self.tokens[at].end);
        let inside = &self.text[from..][..self.text[from..].find(quoted.close.as_str())?];
        let last = self.index_at(TextSize::new((from + inside.len()) as u32));
        let breaks = inside.match_indices('\n').map(|(at, _)| {
            let start = from + inside[..at].trim_end_matches('\r').len();
            Edit::new(text_range(start..from + at + 1), "\\n")
        });
        let edits: Vec<Edit> = breaks.take(LINES + 1).collect();
        if edits.len() > LINES || self.tokens[last].flaw() != Some(Flaw::Unclosed) {
            return None;
        }
        // With names, the author may as well have meant a template, or two strings and an operator.
        let nature = if self.has_names { Nature::Doubtful } else { Nature::Respelling };
        let guess = self.relexed(edits, price::FOREIGN)?.being(nature);
        Some(guess.telling(self.tokens[at].range(), "this string cannot hold a line break"))
    }

    /// Puts quotes around words that hyphens join, if the parser stops at them.
    fn quoted_hyphens(&mut self) -> Option<Guess> {
        let in_run = |letter: char| is_word(letter) || letter == '-';
        let at = usize::from(self.tokens[self.stuck].start);
        let start = self.text[..at].trim_end_matches(in_run).len();
        let end = self.text.len() - self.text[at..].trim_start_matches(in_run).len();
        let (run, range) = (&self.text[start..end], text_range(start..end));
        let is_words = run.contains('-') && run.split('-').all(|word| !word.is_empty());
        let own = self.quotes().filter(|_| is_words && at < end)?;
        let edit = Edit::new(range, format!("{}{run}{}", own.open, own.close));
        let guess = self.relexed(vec![edit], price::FOREIGN)?.being(Nature::Respelling);
        Some(guess.telling(range, format!("{} needs quotes", quote(run))))
    }

    /// Requotes the text that starts at the token `at`, alone and with all that is quoted alike.
    fn add_requotings(&mut self, at: usize, found: &mut Vec<Guess>) {
        let Some(first) = self.requoted(at) else { return };
        let (mark, mut end) = (self.spelling(at).chars().next(), first.range.end());
        let mut all = vec![first.clone()];
        for next in at + 1..self.last() {
            if self.tokens[next].start >= end
                && self.spelling(next).chars().next() == mark
                && let Some(edit) = self.requoted(next)
            {
                end = edit.range.end();
                all.push(edit);
            }
        }
        for edits in [vec![first]].into_iter().chain((all.len() > 1).then_some(all)) {
            let (cost, nature) = (edits.len(), Nature::Respelling);
            found.extend(self.relexed(edits, price::FOREIGN).map(|it| Guess {
                cost,
                nature,
                ..it
            }));
        }
    }

    /// Whether a string that is not spelled as one begins at the token `at`, apart from the slip at
    /// hand. It is in foreign quotes, or is a bare word in a language that has no names.
    pub(super) fn opens_other_slip(&self, at: usize) -> bool {
        let is_unknown = |at: usize| self.tokens[at].kind == TokenKind::UNKNOWN;
        let is_bare = !self.has_names && self.tokens[at].kind == TokenKind::NAME;
        at > self.stuck
            && !is_unknown(self.stuck)
            && (is_bare || is_unknown(at) && self.requoted(at).is_some())
    }

    /// The edit that makes a string of the text in foreign quotes that starts at the token `at`.
    fn requoted(&self, at: usize) -> Option<Edit> {
        let token = self.tokens[at];
        let is_text = [TokenKind::STRING, TokenKind::TEMPLATE_TEXT].contains(&token.kind);
        let quotes = QUOTES.iter().find(|(open, _)| self.spelling(at).starts_with(*open));
        let &(open, closers) = quotes.filter(|_| !is_text && !token.is(Flags::HOOKED))?;
        let (own, from) = (self.quotes()?, usize::from(token.start) + open.len_utf8());
        let (mut letters, mut content) = (self.text[from..].char_indices(), String::new());
        loop {
            let (offset, letter) = letters.next().filter(|&(_, it)| !is_line_break(it))?;
            if closers.contains(letter) && !is_apostrophe(&self.text[from..], offset) {
                let range = text_range(token.start.into()..from + offset + letter.len_utf8());
                return Some(Edit::new(range, format!("{}{content}{}", own.open, own.close)));
            }
            let escaped = (letter == '\\').then(|| letters.next()).flatten();
            match escaped.map(|(_, escaped)| escaped) {
                Some(escaped) if escaped == open => content.push(open),
                Some(escaped) => content.extend([letter, escaped]),
                None if !own.close.starts_with(letter) => content.push(letter),
                None if own.doubled => content.extend([letter, letter]),
                None => content.extend([Some('\\').filter(|_| !own.raw)?, letter]),
            }
        }
    }

    /// How the language writes a plain string.
    fn quotes(&self) -> Option<&Quoted> {
        let all = &self.assistant.parser().lexer().config().quoted;
        all.iter().find(|quoted| quoted.kind == TokenKind::STRING && quoted.hole.is_none())
    }

    /// What is written to make the token at `at` one of `kind`. A string keeps a word or a number.
    pub(super) fn rewritten(&self, at: usize, kind: TokenKind) -> Cow<'_, str> {
        let old = self.tokens[at].kind;
        let is_kept = kind == TokenKind::STRING
            && (old == TokenKind::NUMBER || self.assistant.vocabulary().is_word(old));
        match self.quotes().filter(|_| is_kept) {
            Some(own) => format!("{}{}{}", own.open, self.spelling(at), own.close).into(),
            None => self.assistant.example(kind).into(),
        }
    }
}
