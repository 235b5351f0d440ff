//! Sequences of edits, for the invariant of incremental parsing.

use smalti_ast::Edit;
use smalti_language::Language;
use smalti_lexer::{TextRange, TextSize};

use crate::Case;
use crate::lines::range;
use crate::random::Random;

/// The most edits that follow a slip.
const MAX_EDITS: usize = 5;
/// How far a near edit lies from the one before it, and the most that one deletes or pastes.
const REACH: usize = 40;

/// Carries on from a slip as a person might.
pub(crate) struct Typist<'a> {
    /// What changes the reading of the text around it: brackets, quotes, comment marks, line ends.
    keys: Vec<&'a str>,
}

impl<'a> Typist<'a> {
    pub(crate) fn new(language: &'a Language) -> Typist<'a> {
        let lexer = language.parser().lexer();
        let (vocabulary, config) = (lexer.vocabulary(), lexer.config());
        let mut keys = vec!["\n", "\r\n", " ", "x", "1", "é", "\\", "/", ";", ",", ".", "<"];
        let is_bracket =
            |&kind: &_| vocabulary.is_literal(kind) && vocabulary.bracket(kind).is_some();
        keys.extend(vocabulary.kinds().filter(is_bracket).map(|kind| vocabulary.text(kind)));
        for comment in &config.comments {
            keys.extend([&*comment.open].into_iter().chain(comment.close.as_deref()));
        }
        for quoted in &config.quoted {
            keys.extend(
                [&*quoted.open].into_iter().chain(quoted.hole.as_ref().map(|hole| &*hole.0)),
            );
        }
        Typist { keys }
    }

    /// `slip` in `text`, and then a few edits that undo, delete, type or paste.
    pub(crate) fn carry_on(&self, text: &str, slip: Edit, random: &mut Random) -> Case {
        let (mut current, mut edits, mut next) = (text.to_owned(), Vec::new(), slip);
        for _ in 0..=random.index(MAX_EDITS + 1) {
            let at = next.range.start();
            let typed = TextRange::at(at, TextSize::of(&next.text));
            let undo = Edit::new(typed, &current[next.range]);
            current.replace_range(std::ops::Range::<usize>::from(next.range), &next.text);
            edits.push(next);
            next = if random.one_in(3) { undo } else { self.edit(&current, at.into(), random) };
        }
        Case { text: text.into(), edits }
    }

    fn edit(&self, text: &str, cursor: usize, random: &mut Random) -> Edit {
        let snap = |at: usize| (0..=at.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        let stretch =
            |start, length| range(snap(start).unwrap_or(0), snap(start + length).unwrap_or(0));
        let at = match random.one_in(3) {
            true => random.index(text.len() + 1),
            false => (cursor + random.index(2 * REACH)).saturating_sub(REACH),
        };
        match random.below(5) {
            0 => Edit::new(stretch(at, 1), ""),
            1 => Edit::new(stretch(at, random.index(REACH)), ""),
            2 => {
                let copied = stretch(random.index(text.len()), random.index(REACH));
                Edit::new(stretch(at, random.index(4)), &text[copied])
            }
            _ => Edit::new(stretch(at, 0), random.pick(&self.keys).copied().unwrap_or_default()),
        }
    }
}
