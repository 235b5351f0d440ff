//! Where holes end in a form that no rule knows, and that so has no tree.
//!
//! Brackets and separators bound them. Statements are told apart only roughly, which is safe: items
//! keep their line breaks when they are spliced, and are parsed once the form around them is gone.

use std::ops::Range;

use smalti_lexer::{Flags, Role};

use super::Step;
use crate::Code;
use crate::code::{Layout, Reading};
use crate::grammar::{Kind, Plays};
use crate::origin::Traced;
use crate::parsed::Parsed;

/// The tokens from `at` up to the closer around them, each group as its first and last token.
fn groups(tree: &Parsed, mut at: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    std::iter::from_fn(move || {
        let token = tree.tokens.get(at)?;
        let closes = tree.dialect.is_closer(token.kind) || token.is(Flags::CLOSES_HOLE);
        let group = (at, token.partner().unwrap_or(at));
        at = group.1 + 1;
        (!closes).then_some(group)
    })
}

/// Whether the statement that began at `start` ends with the token `last`.
fn ends_statement(tree: &Parsed, start: usize, last: usize) -> bool {
    let (dialect, token) = (&tree.dialect, &tree.tokens[last]);
    let Some(next) = tree.tokens.get(last + 1) else { return true };
    let is_word = dialect.vocabulary().is_word(next.kind);
    let is_loop_test = is_word && dialect.goes_on_after_body(tree.tokens[start].kind, next.kind);
    if is_word && (is_loop_test || !dialect.begins_statement(next.kind)) {
        return false;
    }
    let ends_operand = dialect.is_closer(token.kind)
        || matches!(dialect.vocabulary().role(token.kind), Role::Class);
    let ends_head = dialect.vocabulary().role(tree.tokens[start].kind) == Role::Keyword
        && tree.tokens.get(start + 1).is_some_and(|opener| opener.partner() == Some(last));
    Some(token.kind) == dialect.semicolon
        || is_word && next.is(Flags::LINE_START) && ends_operand && !ends_head
}

/// The end of the item at `at`, which is `at` if there is none.
fn item_end(tree: &Parsed, at: usize, by_commas: bool) -> usize {
    let mut end = at;
    for (first, last) in groups(tree, at) {
        if by_commas && tree.is_kind(first, tree.dialect.comma) {
            break;
        }
        end = last + 1;
        if ends_statement(tree, at, last) {
            break;
        }
    }
    end
}

/// Where a hole at `at` may end, if the steps `rest` follow it.
pub(super) fn term_ends(tree: &Parsed, at: usize, rest: &[Step]) -> Vec<usize> {
    let next = rest.iter().find(|step| !matches!(step, Step::Blank));
    let Some(token) = tree.tokens.get(at) else { return Vec::new() };
    let block = token.partner().filter(|_| tree.dialect.plays(token.kind, Plays::Block));
    let is_statement = tree.dialect.vocabulary().role(token.kind) == Role::Keyword;
    let end = item_end(tree, at, !is_statement || next.is_some());
    let ends = groups(tree, at).map(|(_, last)| last + 1).take_while(|&other| other <= end);
    let is_bare_end = |&other: &usize| other == end || tree.is_kind(other, tree.dialect.semicolon);
    match (next, block) {
        (None, Some(closer)) => vec![closer + 1],
        (None | Some(Step::Many(_)), _) => ends.last().into_iter().collect(),
        (Some(Step::Token(kind, _)), _) if Some(*kind) == tree.dialect.semicolon => {
            ends.filter(is_bare_end).collect()
        }
        _ => ends.collect(),
    }
}

/// The items from `at` on. In braces, commas part them only if nothing there looks like statements.
pub(super) fn items(
    tree: &Parsed,
    mut at: usize,
    may_hold_statements: bool,
) -> impl Iterator<Item = Range<usize>> {
    let is_plain = |(first, last): (usize, usize)| {
        let is_final =
            tree.tokens.get(last + 1).is_none_or(|next| tree.dialect.is_closer(next.kind));
        !tree.is_kind(first, tree.dialect.semicolon)
            && (is_final || !ends_statement(tree, at, last))
    };
    let declares = tree
        .tokens
        .get(at..at + 2)
        .is_some_and(|pair| pair.iter().all(|token| tree.dialect.vocabulary().is_word(token.kind)));
    let by_commas = !may_hold_statements || !declares && groups(tree, at).all(is_plain);
    std::iter::from_fn(move || {
        let item = at..item_end(tree, at, by_commas);
        at = item.end + usize::from(tree.is_kind(item.end, tree.dialect.comma));
        (!item.is_empty()).then_some(item)
    })
}

pub(super) fn is_of_kind(tree: &Parsed, text: &str, tokens: Range<usize>, kind: &Kind) -> bool {
    if tokens.len() == 1 && kind.tokens.contains(tree.tokens[tokens.start].kind) {
        return true;
    }
    let sort = kind.sort.filter(|&sort| tree.dialect.is_statement(Some(sort)));
    let reading = Reading { sort, covers: sort.is_some(), ..Reading::default() };
    let text = Traced::plain(&text[tree.bytes(tokens)]);
    Code::new(&tree.dialect, text, reading, Layout::default()).is_of(kind)
}
