//! Obligations as an editor draws them.

use smalti_ast::Edit;
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize, TokenKind};
use smalti_opp::{Obligation, ObligationKind};

use crate::memory::Ghost;
use crate::spacing::{after_spaces, padded, same_gap};

/// A ghost or a piece of grout, to be drawn between two characters.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hint {
    /// What is owed, as [`Document::structure`](crate::Document::structure) has it.
    pub obligation: Obligation,
    /// Where to draw it. Only whitespace lies between here and the obligation.
    pub offset: TextSize,
    /// A ghost's spelling, or grout in marks that no token has: `‹Expr›`, `‹operator›`, `⟪` or `⟫`.
    pub label: String,
    /// The edit that makes a ghost real. Grout has none.
    pub edit: Option<Edit>,
    /// Whether a deleted delimiter left it here. Otherwise the place is the parser's choice.
    pub is_remembered: bool,
}

/// The hints of `parse`, in order. Those that are `remembered` go exactly where they were.
pub(crate) fn hints(parse: &Parse, mut remembered: Vec<Ghost>) -> Vec<Hint> {
    if remembered.is_empty() && parse.cover().repairs().is_empty() {
        return Vec::new();
    }
    let (text, mut hints) = (parse.text(), Vec::<Hint>::new());
    for obligation in parse.obligations() {
        let Some(label) = label(parse, &obligation) else { continue };
        let at = obligation.range.start();
        let is_it =
            |ghost: &Ghost| ghost.kind == obligation.token && same_gap(text, ghost.offset(), at);
        let ghost = remembered.iter().position(is_it).map(|index| remembered.remove(index));
        let next = remembered.iter().map(Ghost::offset).filter(|&next| next >= at);
        let free = || next.fold(after_spaces(text, at), TextSize::min);
        let offset = ghost.map_or_else(free, |ghost| ghost.offset());
        let offset = hints.last().map_or(offset, |last| offset.max(last.offset));
        let edit = (obligation.kind == ObligationKind::Ghost).then(|| {
            Edit::new(TextRange::empty(offset), padded(parse, offset, &label, ghost.is_none()))
        });
        hints.push(Hint { obligation, offset, label, edit, is_remembered: ghost.is_some() });
    }
    hints
}

/// `None` for what stands over text, and for what nobody can type.
fn label(parse: &Parse, owed: &Obligation) -> Option<String> {
    let parser = parse.language().parser();
    let vocabulary = parser.lexer().vocabulary();
    let name = vocabulary.text(owed.token);
    let is_end = Some(owed.token) == parser.table().grammar().transition_end;
    Some(match owed.kind {
        _ if !owed.range.is_empty() => return None,
        ObligationKind::Ghost if vocabulary.is_literal(owed.token) => name.into(),
        ObligationKind::Ghost if owed.token == TokenKind::HOLE_CLOSE => {
            let mut quoted = parser.lexer().config().quoted.iter();
            quoted.find_map(|quoted| quoted.hole.as_ref())?.1.to_string()
        }
        ObligationKind::Transition => if is_end { "⟫" } else { "⟪" }.into(),
        ObligationKind::Operand | ObligationKind::Infix => {
            format!("‹{}›", name.trim_matches(['<', '>']))
        }
        _ => return None,
    })
}
