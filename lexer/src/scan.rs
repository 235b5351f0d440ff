//! The scanner: every token that its [inner loop](crate::sprint) leaves.

use text_size::TextSize;

use crate::angles::Splitter;
use crate::directives::Line;
use crate::dispatch::{Starter, Starts};
use crate::holes::OpenHole;
use crate::lanes::WORD_END;
use crate::patterns::Failure;
use crate::{Flags, Lexer, Resume, Token, TokenKind};
use crate::{is_line_break, name, number, quoted, regex, trivia};

pub(crate) struct Scanner<'a> {
    pub(crate) lexer: &'a Lexer,
    pub(crate) text: &'a str,
    pub(crate) tokens: &'a mut Vec<Token>,
    pub(crate) holes: Vec<OpenHole>,
    resume: Resume,
    /// What lies between the last token and the cursor.
    pub(crate) layout: Flags,
    /// No comment closes past this offset, so an opener there need not search again.
    unclosed_from: std::cell::Cell<usize>,
    /// [`Flags::ENCLOSED`] inside a hole, and otherwise nothing.
    pub(crate) enclosed: Flags,
    pub(crate) failure: Failure,
    directives: Vec<Line>,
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
            unclosed_from: usize::MAX.into(),
            enclosed: Flags::NONE,
            failure: Failure::default(),
            directives: Vec::new(),
        }
    }

    /// Lexes the text, and gives the directives in it.
    pub(crate) fn run(mut self) -> Vec<Line> {
        let bytes = self.text.as_bytes();
        let until = self.resume.until.map_or(usize::MAX, usize::from);
        let mut at = usize::from(self.resume.from);
        if !self.text.is_char_boundary(at) {
            at = bytes.len();
        }
        loop {
            at = self.sprint(at, until);
            let Some(&byte) = bytes.get(at) else { break };
            if at >= until && self.holes.is_empty() {
                return self.directives;
            }
            at = match &self.lexer.config.patterns {
                Some(patterns) if patterns.can_begin(byte) => self.contested(patterns, at),
                _ => self.built_in(at),
            };
        }
        self.push(TokenKind::END, bytes.len(), bytes.len(), Flags::NONE);
        self.directives
    }

    /// Lexes the token or the trivia at `at` by the settings alone, and gives its end.
    #[inline(always)]
    pub(crate) fn built_in(&mut self, at: usize) -> usize {
        match self.text.as_bytes()[at] {
            0x0b | 0x0c if self.lexer.config.ascii_spaces => self.unknown(at),
            b' ' | b'\t' | 0x0b | 0x0c => self.blank(at, Flags::SPACED),
            b'\n' | b'\r' => self.blank(at, Flags::LAYOUT),
            b'0'..=b'9' => self.number(at),
            _ => self.other(at),
        }
    }

    #[inline(always)]
    pub(crate) fn push(
        &mut self,
        kind: TokenKind,
        start: usize,
        end: usize,
        flags: Flags,
    ) -> usize {
        let flags = flags | self.enclosed | std::mem::take(&mut self.layout);
        let (start, stop) = (TextSize::new(start as u32), TextSize::new(end as u32));
        self.tokens.push(Token { start, end: stop, reach: 0, kind, flags });
        end
    }

    fn blank(&mut self, at: usize, layout: Flags) -> usize {
        self.layout |= layout;
        at + 1
    }

    fn word(&mut self, start: usize) -> usize {
        let (bytes, dispatch) = (self.text.as_bytes(), &self.lexer.dispatch);
        let mut end = WORD_END.find(bytes, start + 1);
        while let Some(&byte) = bytes.get(end).filter(|&&it| dispatch.may_go_on[usize::from(it)]) {
            if !dispatch.in_name[usize::from(byte)] {
                return self.unusual_word(start);
            }
            end = WORD_END.find(bytes, end + 1);
        }
        self.push(self.lexer.word_kind(&self.text[start..end]), start, end, Flags::NONE)
    }

    /// A word that is not plain ASCII, or else a character that starts no token.
    #[cold]
    fn unusual_word(&mut self, start: usize) -> usize {
        let (end, sound) = name::scan(self.lexer, self.text, start);
        if end == start {
            return self.unknown(start);
        }
        let kind = self.lexer.word_kind(&self.text[start..end]);
        self.push(kind, start, end, soundness(sound))
    }

    fn unknown(&mut self, start: usize) -> usize {
        let Some(character) = self.text[start..].chars().next() else { return self.text.len() };
        let end = start + character.len_utf8();
        let is_byte_order_mark = start == 0 && character == '\u{feff}';
        if trivia::is_space(character) && (!self.lexer.config.ascii_spaces || is_byte_order_mark) {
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
        let (end, sound) = number::scan(self.lexer, self.text, start);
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

    fn other(&mut self, at: usize) -> usize {
        let (lexer, bytes) = (self.lexer, self.text.as_bytes());
        if at <= 3
            && let Some(end) = trivia::shebang(lexer, self.text, at)
        {
            return end;
        }
        if lexer.config.numbers.signed && matches!(bytes[at..], [b'-', b'0'..=b'9', ..]) {
            return self.number(at);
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
                Starts::Hook(index) => {
                    let hook_end = self.hook(index, at);
                    if hook_end > at {
                        return hook_end;
                    }
                }
                Starts::Quoted(index) => {
                    let opening = quoted::opening(&lexer.config.quoted[index], bytes, at);
                    if let Some((inside, fence)) = opening.filter(|_| !self.is_sigil(index, at)) {
                        return self.quoted((index, fence), at, inside, Flags::NONE);
                    }
                }
                Starts::Splice => return self.blank(end - 1, Flags::SPACED),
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

    /// Whether the opener at `at` of the string with `index` is the sigil of a name. That is so where
    /// the string would be one character and is not, as in `'static`.
    fn is_sigil(&self, index: usize, at: usize) -> bool {
        let (config, text) = (&self.lexer.config, self.text);
        let (quoted, inside) = (&config.quoted[index], at + config.quoted[index].open.len());
        quoted.single && config.names.sigils.iter().any(|(sigil, _)| *sigil == quoted.open) && {
            let end = name::scan(self.lexer, text, inside).0;
            end > inside && !text[end..].starts_with(&*quoted.close)
        }
    }

    /// A regex, a user-defined operator, or else the punctuation `known` that ends at `end`.
    #[inline(always)]
    fn symbols(&mut self, known: Option<TokenKind>, start: usize, end: usize) -> usize {
        let (lexer, bytes) = (self.lexer, self.text.as_bytes());
        if bytes[start] == b'/'
            && lexer.config.regexes.is_some()
            && regex::expects_operand(lexer, self.tokens)
        {
            let (end, flags) = regex::scan(lexer, self.text, start);
            return self.push(TokenKind::REGEX, start, end, flags);
        }
        if let Some(kind) = lexer.dispatch.operators[usize::from(bytes[start])] {
            let run_end = self.operator_end(start);
            if run_end > end {
                return self.push(kind, start, run_end, Flags::NONE);
            }
        }
        match known {
            Some(kind) if lexer.dispatch.splittable.contains(kind) => {
                self.splittable(kind, start, end)
            }
            Some(kind) => self.punctuation(kind, start, end),
            None if lexer.dispatch.in_name[usize::from(bytes[start])] => self.word(start),
            None => self.unusual_word(start),
        }
    }

    /// Punctuation such as `>>`, or else the token of one character that it begins with.
    fn splittable(&mut self, kind: TokenKind, start: usize, end: usize) -> usize {
        let (lexer, text) = (self.lexer, self.text);
        let spaced = self.layout != Flags::NONE;
        let first = match lexer.config.splits.iter().find(|split| split.whole == kind) {
            Some(split) => self
                .tokens
                .last()
                .filter(|last| split.after.contains(last.kind))
                .map(|_| split.first),
            None => lexer.config.angles.as_ref().and_then(|angles| {
                Splitter { lexer, angles, text }.cut(self.tokens, (start, end), spaced)
            }),
        };
        match first {
            Some(first) => self.punctuation(first, start, start + 1),
            None => self.punctuation(kind, start, end),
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

    pub(crate) fn at_line_start(&self) -> bool {
        self.layout & Flags::LINE_START != Flags::NONE
    }

    fn comment_end(&self, index: usize, start: usize) -> Option<usize> {
        let comment = &self.lexer.config.comments[index];
        if comment.close.is_some() && start >= self.unclosed_from.get() {
            return None;
        }
        let end = trivia::comment_end(self.lexer, index, self.text.as_bytes(), start);
        if end.is_none() {
            self.unclosed_from.set(start);
        }
        end
    }

    /// An unclosed comment ends early, which leaves the rest of the text to be parsed.
    fn comment(&mut self, index: usize, start: usize) -> usize {
        let Some(end) = self.comment_end(index, start) else {
            let comment = &self.lexer.config.comments[index];
            let end = trivia::unclosed_end(comment, self.text.as_bytes(), start);
            return self.push(TokenKind::COMMENT, start, end, Flags::UNCLOSED);
        };
        let comment = &self.lexer.config.comments[index];
        if comment.is_directive {
            let text = start + comment.open.len()..end;
            self.directives.push(Line { place: self.tokens.len(), text });
        }
        match comment.close {
            Some(_) => self.note_gap(start, end),
            None => self.layout |= Flags::SPACED,
        }
        end
    }

    /// Tells the next token of the whitespace and comments from `start` to `end`.
    pub(crate) fn note_gap(&mut self, start: usize, end: usize) {
        let breaks = trivia::line_end(&self.text.as_bytes()[..end], start) < end;
        self.layout |=
            if breaks { Flags::LAYOUT } else { Flags::unless(start == end, Flags::SPACED) };
    }

    /// The end of the whitespace and closed comments at `at`.
    pub(crate) fn trivia_end(&self, mut at: usize) -> usize {
        let (bytes, comments) = (self.text.as_bytes(), &self.lexer.config.comments);
        loop {
            at = bytes.len() - self.text[at..].trim_start_matches(trivia::is_space).len();
            if at == bytes.len() {
                return at;
            }
            let comment = |starter: &Starter| match starter.starts {
                Starts::Comment(index) if !comments[index].leading => self.comment_end(index, at),
                _ => None,
            };
            match self.lexer.dispatch.starters(bytes, at).find_map(comment) {
                Some(end) => at = end,
                None => return at,
            }
        }
    }
}

fn soundness(sound: bool) -> Flags {
    Flags::unless(sound, Flags::MALFORMED)
}
