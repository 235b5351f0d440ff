//! Code inside a template or inside a hook's text: the only state that the scanner keeps.

use std::ops::Range;

use crate::hook::{Continuation, Cursor};
use crate::scan::Scanner;
use crate::{Bracket, Flags, Quoted, TokenKind, name, quoted};

/// A hole that the scanner is in.
pub(crate) struct OpenHole {
    owner: Owner,
    opener: Option<TokenKind>,
    closer: Option<TokenKind>,
    /// How many brackets of the closer's kind are open inside the hole.
    depth: u32,
}

enum Owner {
    /// An index into [`Config::quoted`](crate::Config::quoted), and the length of the fence.
    Template(usize, usize),
    /// An index into [`Config::hooks`](crate::Config::hooks).
    Hook(usize, Continuation),
}

impl Scanner<'_> {
    /// Lexes a string, or a template up to its next hole. Its text begins at `inside`.
    pub(crate) fn quoted(
        &mut self,
        (index, fence): (usize, usize),
        start: usize,
        inside: usize,
        before: Flags,
    ) -> usize {
        let (quoted, vocabulary) = (&self.lexer.config.quoted[index], &self.lexer.vocabulary);
        let bytes = self.text.as_bytes();
        let (end, mut flags) = quoted::scan(quoted, fence, bytes, inside);
        let Some((_, closer)) = &quoted.hole else {
            if quoted.is_checked() && flags == Flags::NONE {
                let is_sound =
                    quoted::is_sound(quoted, &bytes[inside..end - fence - quoted.close.len()]);
                flags = Flags::unless(is_sound, Flags::MALFORMED);
            }
            return self.push(quoted.kind, start, end, flags);
        };
        if flags == Flags::OPENS_HOLE {
            let closer = vocabulary.literal(closer);
            let opener = closer.and_then(|closer| match vocabulary.bracket(closer)? {
                Bracket::Closes(opener) => Some(opener),
                Bracket::Opens(_) => None,
            });
            let owner = Owner::Template(index, fence);
            self.holes.push(OpenHole { owner, opener, closer, depth: 0 });
        }
        let (start, before) = self.named_holes(quoted, (start, before), inside..end);
        self.push(TokenKind::TEMPLATE_TEXT, start, end, flags | before);
        self.note_holes();
        end
    }

    /// Lexes a run of a template up to the end of the last hole like `$name` in its text `inside`.
    /// The run begins at `start` with `flags`, and this gives the same two for what is left of it.
    fn named_holes(
        &mut self,
        quoted: &Quoted,
        (mut start, mut flags): (usize, Flags),
        inside: Range<usize>,
    ) -> (usize, Flags) {
        let Some(sigil) = quoted.sigil.as_deref() else { return (start, flags) };
        let (text, mut at) = (&self.text[..inside.end], inside.start);
        while let Some(first) = text[at..].chars().next() {
            if !text[at..].starts_with(sigil) {
                let escaped = text[at + first.len_utf8()..].chars().next();
                let escaped = escaped.filter(|_| first == '\\' && !quoted.raw);
                at += first.len_utf8() + escaped.map_or(0, char::len_utf8);
                continue;
            }
            at += sigil.len();
            // A name may hold the sigil elsewhere, but here that begins the next hole.
            let limit = text[at..].find(sigil).map_or(text.len(), |length| at + length);
            let end = name::scan(self.lexer, &text[..limit], at).0;
            if at < end && end < text.len() {
                self.push(TokenKind::TEMPLATE_TEXT, start, at, flags | Flags::OPENS_HOLE);
                self.push(self.lexer.word_kind(&text[at..end]), at, end, Flags::ENCLOSED);
                (start, flags, at) = (end, Flags::CLOSES_HOLE | Flags::AFTER_NAME, end);
            }
        }
        (start, flags)
    }

    /// Whether the text at `at` begins as the closer of the innermost hole does.
    pub(crate) fn is_at_closer_of_hole(&self, at: usize) -> bool {
        let closer = self.holes.last().and_then(|hole| hole.closer);
        closer.is_some_and(|closer| self.text[at..].starts_with(self.lexer.vocabulary.text(closer)))
    }

    /// How many holes are open, and how many brackets in the innermost.
    pub(crate) fn holes_now(&self) -> (usize, u32) {
        (self.holes.len(), self.holes.last().map_or(0, |hole| hole.depth))
    }

    /// Forgets what has been opened since [`Scanner::holes_now`] gave its answer.
    pub(crate) fn restore_holes(&mut self, (count, depth): (usize, u32)) {
        self.holes.truncate(count);
        self.holes.last_mut().into_iter().for_each(|hole| hole.depth = depth);
        self.note_holes();
    }

    fn note_holes(&mut self) {
        self.enclosed = Flags::unless(self.holes.is_empty(), Flags::ENCLOSED);
    }

    /// Lets a hook lex at `at`, and gives where it ended.
    pub(crate) fn hook(&mut self, hook: usize, at: usize) -> usize {
        let hooked = &self.lexer.config.hooks[hook];
        let mut cursor = Cursor { scanner: self, hook, at };
        hooked.hook.scan(&mut cursor);
        cursor.at
    }

    pub(crate) fn open_hook_hole(
        &mut self,
        (opener, closer): (TokenKind, TokenKind),
        hook: usize,
        then: Continuation,
    ) {
        let (owner, opener, closer) = (Owner::Hook(hook, then), Some(opener), Some(closer));
        self.holes.push(OpenHole { owner, opener, closer, depth: 0 });
        self.note_holes();
    }

    pub(crate) fn leave_hook_hole(&mut self, hook: usize) -> Option<Continuation> {
        let is_own =
            |hole: &mut OpenHole| matches!(hole.owner, Owner::Hook(owner, _) if owner == hook);
        let Owner::Hook(_, then) = self.holes.pop_if(is_own)?.owner else { return None };
        self.note_holes();
        Some(then)
    }

    /// Pushes punctuation that may end the innermost hole.
    pub(crate) fn punctuation_in_hole(
        &mut self,
        kind: TokenKind,
        start: usize,
        end: usize,
    ) -> usize {
        let Some(hole) = self.holes.last_mut() else {
            return self.push(kind, start, end, Flags::NONE);
        };
        // The closer counts even where it only begins a token, as `>` begins `>>`.
        let spelled = |closer| (closer, self.lexer.vocabulary.text(closer));
        let closer =
            hole.closer.map(spelled).filter(|(_, text)| self.text[start..end].starts_with(text));
        let Some((closer, end)) = closer.map(|(kind, text)| (kind, start + text.len())) else {
            hole.depth += u32::from(hole.opener == Some(kind));
            return self.push(kind, start, end, Flags::NONE);
        };
        if hole.depth > 0 {
            hole.depth -= 1;
            return self.push(closer, start, end, Flags::NONE);
        }
        let owner = self.holes.pop().map(|hole| hole.owner);
        self.note_holes();
        match owner {
            Some(Owner::Template(index, fence)) => {
                self.quoted((index, fence), start, end, Flags::CLOSES_HOLE)
            }
            Some(Owner::Hook(hook, then)) => {
                let at = self.push(closer, start, end, Flags::HOOKED);
                let mut cursor = Cursor { scanner: self, hook, at };
                then(&mut cursor);
                cursor.at
            }
            None => end,
        }
    }
}
