//! What recovery did to the tokens, as edits to the text.

use smalti_lexer::TextRange;
use smalti_opp::{Parser, Repair};

use crate::Edit;

/// The edits of `repair`. There are none if some of it cannot be written.
pub(super) fn edits(parser: &Parser, text: &str, repair: &Repair) -> Vec<Edit> {
    let removed = repair.skipped.iter().map(|token| Edit::new(token.range(), ""));
    let mut edits: Vec<Edit> = removed.collect();
    for token in &repair.added {
        match (token.start < token.end, parser.spelling(token.kind)) {
            (true, _) | (_, None) => return Vec::new(),
            (_, Some(spelling)) => edits.push(Edit::new(token.range(), spelling)),
        }
    }
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    let mut merged: Vec<Edit> = Vec::new();
    for edit in edits {
        match merged.last_mut().filter(|last| last.range.end() == edit.range.start()) {
            Some(last) => {
                let space =
                    if fuse(last.text.chars().last(), edit.text.chars().next()) { " " } else { "" };
                *last = Edit::new(
                    last.range.cover(edit.range),
                    format!("{}{space}{}", last.text, edit.text),
                );
            }
            None => merged.push(edit),
        }
    }
    merged.iter_mut().for_each(|edit| keep_apart(text, edit));
    merged
}

/// Pads an edit so that the tokens beside it stay what they are.
fn keep_apart(text: &str, edit: &mut Edit) {
    let before = text[TextRange::up_to(edit.range.start())].chars().next_back();
    let after = text[usize::from(edit.range.end())..].chars().next();
    if fuse(before, edit.text.chars().next().or(after)) {
        edit.text.insert(0, ' ');
    }
    if fuse(edit.text.chars().next_back(), after) {
        edit.text.push(' ');
    }
}

fn fuse(left: Option<char>, right: Option<char>) -> bool {
    let (Some(left), Some(right)) = (left, right) else { return false };
    let in_word = |letter: char| letter.is_alphanumeric() || "_$".contains(letter);
    let in_operator = |letter: char| "+-*/%<>=!&|^?.:~".contains(letter);
    in_word(left) && in_word(right) || in_operator(left) && in_operator(right)
}
