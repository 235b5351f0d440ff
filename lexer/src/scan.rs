//! The scanner's main loop.

use text_size::TextSize;

use crate::dispatch::{Class, Starts};
use crate::{Bracket, Flags, Lexer, Resume, Token, TokenKind};
use crate::{is_line_break, name, number, quoted, regex, trivia};

/// A template whose hole the scanner is in.
struct OpenHole {
    /// An index into [`Config::quoted`](crate::Config::quoted).
    template: usize,
    closer: Option<TokenKind>,
    /// How many brackets of the closer's kind are open inside the hole.
    depth: u32,
}

pub(crate) struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    tokens: &'a mut Vec<Token>,
    resume: Resume,
    holes: Vec<OpenHole>,
    /// What lies between the last token and the cursor.
    layout: Flags,
    /// No comment closes past this offset, so an opener there need not search again.
    unclosed_from: usize,
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(
        lexer: &'a Lexer,
        text: &'a str,
        tokens: &'a mut Vec<Token>,
        resume: Resume,
    ) -> Scanner<'a> {
        let layout = if resume.from == TextSize::new(0) { Flags::LAYOUT } else { Flags::NONE };
        Scanner {
            lexer,
            text,
            tokens,
            resume,
            holes: Vec::new(),
            layout,
            unclosed_from: usize::MAX,
        }
    }

    pub(crate) fn run(mut self) {
        let bytes = self.text.as_bytes();
        let dispatch = &self.lexer.dispatch;
        let until = self.resume.until.map_or(usize::MAX, usize::from);
        let mut at = usize::from(self.resume.from);
        if !self.text.is_char_boundary(at) {
            at = bytes.len();
        }
        while let Some(&byte) = bytes.get(at) {
            if at >= until && self.holes.is_empty() {
                return;
            }
            at = match dispatch.classes[usize::from(byte)] {
                Class::Space => self.blanks(at + 1, Flags::SPACED),
                Class::LineBreak => self.blanks(at + 1, Flags::LAYOUT),
                Class::Name => self.word(at),
                Class::Digit => self.number(at),
                Class::Single(kind) => self.punctuation(kind, at, at + 1),
                Class::Other => self.other(at),
            };
            if bytes.get(at) == Some(&b' ') {
                self.layout |= Flags::SPACED;
                at += 1;
            }
        }
        self.push(TokenKind::END, bytes.len(), bytes.len(), Flags::NONE);
    }

    #[inline(always)]
    fn push(&mut self, kind: TokenKind, start: usize, end: usize, flags: Flags) -> usize {
        let flags = flags | std::mem::take(&mut self.layout);
        let (start, stop) = (TextSize::new(start as u32), TextSize::new(end as u32));
        self.tokens.push(Token { start, end: stop, reach: 0, kind, flags });
        end
    }

    /// Skips the spaces at `at`, eight at a time.
    #[inline(always)]
    fn blanks(&mut self, mut at: usize, layout: Flags) -> usize {
        self.layout |= layout;
        while let Some(chunk) = self.text.as_bytes()[at..].first_chunk() {
            let spaces = (u64::from_le_bytes(*chunk) ^ 0x2020_2020_2020_2020).trailing_zeros() / 8;
            at += spaces as usize;
            if spaces < 8 {
                break;
            }
        }
        at
    }

    #[inline(always)]
    fn word(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let mut end = start + 1;
        while let Some(&byte) = bytes.get(end) {
            if !self.lexer.dispatch.in_name[usize::from(byte)] {
                if byte >= 0x80 || byte == b'\\' {
                    return self.unusual_word(start);
                }
                break;
            }
            end += 1;
        }
        self.push(self.lexer.keywords.kind(bytes, start, end), start, end, Flags::NONE)
    }

    /// A word that is not plain ASCII, or else a character that starts no token.
    #[cold]
    fn unusual_word(&mut self, start: usize) -> usize {
        let (end, sound) = name::scan(self.lexer, self.text, start);
        if end == start {
            return self.unknown(start);
        }
        let kind = self.lexer.keywords.kind(self.text.as_bytes(), start, end);
        self.push(kind, start, end, soundness(sound))
    }

    fn unknown(&mut self, start: usize) -> usize {
        let Some(character) = self.text[start..].chars().next() else { return self.text.len() };
        let end = start + character.len_utf8();
        if trivia::is_space(character) {
            self.layout |= if is_line_break(character) { Flags::LAYOUT } else { Flags::SPACED };
            return end;
        }
        match self.tokens.last_mut() {
            Some(last) if last.kind == TokenKind::UNKNOWN && usize::from(last.end) == start => {
                last.end = TextSize::new(end as u32);
                end
            }
            _ => self.push(TokenKind::UNKNOWN, start, end, Flags::MALFORMED),
        }
    }

    fn number(&mut self, start: usize) -> usize {
        let bytes = self.text.as_bytes();
        let digits = bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        let (end, sound) = match bytes.get(start + digits) {
            Some(b' ' | b',' | b';' | b')' | b']' | b'}' | b':' | b'\n') => (start + digits, true),
            _ => number::scan(self.lexer, self.text, start),
        };
        self.push(TokenKind::NUMBER, start, end, soundness(sound))
    }

    #[inline(always)]
    fn punctuation(&mut self, kind: TokenKind, start: usize, end: usize) -> usize {
        if self.holes.is_empty() {
            self.push(kind, start, end, Flags::NONE)
        } else {
            self.punctuation_in_hole(kind, start, end)
        }
    }

    fn punctuation_in_hole(&mut self, kind: TokenKind, start: usize, end: usize) -> usize {
        if let Some(hole) = self.holes.last_mut() {
            if hole.closer.map(Bracket::Opens) == self.lexer.vocabulary.bracket(kind) {
                hole.depth += 1;
            } else if hole.closer == Some(kind) && hole.depth > 0 {
                hole.depth -= 1;
            } else if hole.closer == Some(kind) {
                let template = hole.template;
                self.holes.pop();
                return self.quoted(template, start, end, Flags::CLOSES_HOLE);
            }
        }
        self.push(kind, start, end, Flags::NONE)
    }

    fn other(&mut self, at: usize) -> usize {
        let (lexer, bytes) = (self.lexer, self.text.as_bytes());
        if at <= 3
            && let Some(end) = trivia::shebang(self.text, at)
        {
            return end;
        }
        let leading_dot = lexer.config.numbers.leading_dot;
        let dot_digit = |at: usize| leading_dot && matches!(bytes[at..], [b'.', b'0'..=b'9', ..]);
        for starter in lexer.dispatch.starters(bytes, at) {
            let end = at + starter.length;
            match starter.starts {
                Starts::Comment(index) => {
                    if !lexer.config.comments[index].leading || self.at_line_start() {
                        return self.comment(index, at);
                    }
                }
                Starts::Quoted(index) => return self.quoted(index, at, end, Flags::NONE),
                Starts::Sigil(kind) => {
                    let (name_end, sound) = name::scan(lexer, self.text, end);
                    if name_end > end {
                        return self.push(kind, at, name_end, soundness(sound));
                    }
                }
                // In `a?.5:b` the dot belongs to the number; in `0..5` it does not.
                Starts::Punctuation(_)
                    if dot_digit(end - 1) && !bytes[at..end].ends_with(b"..") => {}
                Starts::Punctuation(kind) => return self.symbols(Some(kind), at, end),
            }
        }
        if dot_digit(at) { self.number(at) } else { self.symbols(None, at, at) }
    }

    /// A regex, a user-defined operator, or else the punctuation `known` that ends at `end`.
    #[inline(always)]
    fn symbols(&mut self, known: Option<TokenKind>, start: usize, end: usize) -> usize {
        let (lexer, bytes) = (self.lexer, self.text.as_bytes());
        if bytes[start] == b'/'
            && let Some(sets) = &lexer.config.regexes
            && regex::expects_operand(&lexer.vocabulary, sets, self.tokens)
        {
            let (end, flags) = regex::scan(lexer, self.text, start);
            let (end, flags) = self.cut(start, end, flags);
            return self.push(TokenKind::REGEX, start, end, flags);
        }
        if let Some(kind) = lexer.dispatch.operators[usize::from(bytes[start])] {
            let run_end = self.operator_end(start);
            if run_end > end {
                return self.push(kind, start, run_end, Flags::NONE);
            }
        }
        match known {
            Some(kind) => self.punctuation(kind, start, end),
            None => self.unusual_word(start),
        }
    }

    /// The end of the run of operator characters at `start`. A comment ends it.
    fn operator_end(&self, start: usize) -> usize {
        let (dispatch, bytes) = (&self.lexer.dispatch, self.text.as_bytes());
        let stops = |&at: &usize| {
            dispatch.operators[usize::from(bytes[at])].is_none()
                || dispatch
                    .starters(bytes, at)
                    .any(|next| matches!(next.starts, Starts::Comment(_)))
        };
        (start + 1..bytes.len()).find(stops).unwrap_or(bytes.len())
    }

    fn at_line_start(&self) -> bool {
        self.layout & Flags::LINE_START != Flags::NONE
    }

    /// Applies [`Resume::cut`] to a token.
    fn cut(&self, start: usize, end: usize, flags: Flags) -> (usize, Flags) {
        match self.resume.cut.map(usize::from) {
            Some(cut) if start < cut && cut < end && self.text.is_char_boundary(cut) => {
                (cut, Flags::UNCLOSED)
            }
            _ => (end, flags),
        }
    }

    /// An unclosed comment ends with its line, which leaves the rest of the text to be parsed.
    fn comment(&mut self, index: usize, start: usize) -> usize {
        let (comment, bytes) = (&self.lexer.config.comments[index], self.text.as_bytes());
        let searched = comment.close.is_none() || start < self.unclosed_from;
        let found = searched.then(|| trivia::comment_end(comment, bytes, start)).flatten();
        let (end, flags) = match found {
            Some(end) => self.cut(start, end, Flags::NONE),
            None => {
                self.unclosed_from = self.unclosed_from.min(start);
                self.cut(start, trivia::line_end(bytes, start), Flags::UNCLOSED)
            }
        };
        if flags == Flags::UNCLOSED {
            return self.push(TokenKind::COMMENT, start, end, flags);
        }
        let breaks = comment.close.is_some() && trivia::line_end(&bytes[..end], start) < end;
        self.layout |= if breaks { Flags::LAYOUT } else { Flags::SPACED };
        end
    }

    fn quoted(&mut self, index: usize, start: usize, inside: usize, before: Flags) -> usize {
        let quoted = &self.lexer.config.quoted[index];
        let bytes = self.text.as_bytes();
        let cut =
            self.resume.cut.map(usize::from).filter(|&cut| {
                inside <= cut && cut < bytes.len() && self.text.is_char_boundary(cut)
            });
        let (end, flags) = quoted::scan(quoted, &bytes[..cut.unwrap_or(bytes.len())], inside);
        let Some((_, closer)) = &quoted.hole else {
            return self.push(quoted.kind, start, end, flags);
        };
        if flags == Flags::OPENS_HOLE {
            let closer = self.lexer.vocabulary.literal(closer);
            self.holes.push(OpenHole { template: index, closer, depth: 0 });
        }
        self.push(TokenKind::TEMPLATE_TEXT, start, end, flags | before)
    }
}

fn soundness(sound: bool) -> Flags {
    if sound { Flags::NONE } else { Flags::MALFORMED }
}
