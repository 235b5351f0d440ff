//! Marks the names that a text has declared in one special way, as `typedef` declares types in C.
//!
//! This happens before parsing, so that a condition can ask for the mark. It knows no scopes: a name
//! stays learned to the end of the text.

use std::collections::HashSet;

use crate::{Bracket, Flags, Learning, Lexer, Token};

/// The names learned so far.
struct Names<'a> {
    all: HashSet<&'a [u8]>,
    /// By first byte, a bit for each length. Most names fail this test, and are never hashed.
    lengths: [u64; 256],
}

impl<'a> Names<'a> {
    fn add(&mut self, name: &'a [u8]) {
        self.lengths[usize::from(name[0])] |= 1 << (name.len() % 64);
        self.all.insert(name);
    }

    fn has(&self, name: &[u8]) -> bool {
        self.lengths[usize::from(name[0])] & 1 << (name.len() % 64) != 0 && self.all.contains(name)
    }
}

/// A declaration that is being read.
#[derive(Default)]
struct Declaration<'a> {
    /// The last name that it may declare.
    name: Option<&'a [u8]>,
    /// How many brackets are open that hide their names.
    hidden: usize,
}

/// Gives [`Flags::LEARNED`] to each name that an earlier declaration has declared.
pub(crate) fn mark(lexer: &Lexer, learning: &Learning, text: &str, tokens: &mut [Token]) {
    let Some(first) = tokens.iter().position(|it| learning.after.contains(it.kind)) else { return };
    let (mut names, mut open) = (Names { all: HashSet::new(), lengths: [0; 256] }, None);
    for at in first..tokens.len() {
        let Token { kind, start, end, .. } = tokens[at];
        let name =
            lexer.vocabulary.is_name(kind).then(|| &text.as_bytes()[start.into()..end.into()]);
        if name.is_some_and(|name| names.has(name)) {
            tokens[at].flags |= Flags::LEARNED;
        }
        if learning.after.contains(kind) {
            open = Some(Declaration::default());
        }
        let Some(declaration) = &mut open else { continue };
        let leads_on = || tokens.get(at + 1).is_some_and(|it| learning.through.contains(it.kind));
        match lexer.vocabulary.bracket(kind) {
            Some(Bracket::Opens(_)) if declaration.hidden == 0 && leads_on() => {}
            Some(Bracket::Opens(_)) => declaration.hidden += 1,
            Some(Bracket::Closes(_)) => declaration.hidden = declaration.hidden.saturating_sub(1),
            None if declaration.hidden > 0 => {}
            None if learning.before.contains(kind) || learning.until.contains(kind) => {
                declaration.name.take().into_iter().for_each(|name| names.add(name));
                open = open.filter(|_| !learning.until.contains(kind));
            }
            None => declaration.name = name.or(declaration.name),
        }
    }
}
