//! Parses a text as though its remembered ghosts were written in it.

use smalti_ast::{Diagnostic, Edit};
use smalti_language::Parse;
use smalti_lexer::{Flags, TextRange, TextSize, Token};
use smalti_opp::{Flat, ObligationKind};

use crate::memory::Ghost;
use crate::spacing::{fuses, padded};

/// A parse that has ghosts where the memory has them.
#[derive(Debug, Clone)]
pub(crate) struct Imposed {
    pub(crate) parse: Parse,
    /// The parse's own, and one for each ghost.
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) debt: Debt,
}

/// How much a text owes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Debt {
    all: usize,
    /// The same less missing operands, which come and go with every other keystroke.
    structure: usize,
}

impl Debt {
    /// What `parse` owes, with so many `ghosts` that it took as written.
    pub(crate) fn of(parse: &Parse, ghosts: usize) -> Debt {
        let (cover, table) = (parse.cover(), parse.language().parser().table());
        let added = cover.repairs().iter().flat_map(|repair| &repair.added);
        let operands = added.clone().filter(|token| {
            token.range().is_empty() && table.obligation_kind(token.kind) == ObligationKind::Operand
        });
        let is_misfit = |found: &&Diagnostic| matches!(&*found.code, "unknown-form" | "misplaced");
        let misfits = parse.diagnostics().iter().filter(is_misfit).count();
        let all = ghosts + added.count() + cover.unmolded().len() + misfits;
        Debt { all, structure: all - operands.count() }
    }

    /// Whether it is more by both counts.
    pub(crate) fn exceeds(self, other: Debt) -> bool {
        self.all > other.all && self.structure > other.structure
    }

    /// Whether it is more by either count.
    pub(crate) fn grew_from(self, other: Debt) -> bool {
        self.all > other.all || self.structure > other.structure
    }
}

/// The text of `plain` parsed with `ghosts`, which are in order of place. The error is the index of
/// a ghost that is left with no written tile to belong to.
pub(crate) fn impose(plain: &Parse, ghosts: &[Ghost]) -> Result<Imposed, usize> {
    let (language, text) = (plain.language(), plain.text());
    let cover = language.parser().meld(text, tokens(plain, ghosts)?);
    let parse = language.lower(text.into(), cover);
    let mut diagnostics = parse.diagnostics().to_vec();
    for (index, (ghost, partner)) in ghosts.iter().zip(partners(&parse, ghosts)).enumerate() {
        diagnostics.push(missing(&parse, ghost, partner.ok_or(index)?));
    }
    diagnostics.sort_by_key(|found| found.range.start());
    Ok(Imposed { debt: Debt::of(&parse, ghosts.len()), parse, diagnostics })
}

/// The ghosts are lexed as text, so that `f⟦(⟧x)` keeps its two names apart.
fn tokens(plain: &Parse, ghosts: &[Ghost]) -> Result<Vec<Token>, usize> {
    let (parser, text) = (plain.language().parser(), plain.text());
    let (mut whole, mut copied) = (String::with_capacity(text.len() + 64), 0);
    // What each ghost takes up of `whole`, with its padding.
    let mut spans = Vec::new();
    for ghost in ghosts {
        let (at, spelling) = (ghost.offset().into(), parser.lexer().vocabulary().text(ghost.kind));
        whole += &text[std::mem::replace(&mut copied, at)..at];
        let start = TextSize::of(&whole);
        whole += if fuses(plain, &whole, spelling) { " " } else { "" };
        whole += spelling;
        whole += if fuses(plain, spelling, &text[at..]) { " " } else { "" };
        spans.push(TextRange::new(start, TextSize::of(&whole)));
    }
    whole += &text[copied..];
    let original = |offset: TextSize| {
        let passed = spans.iter().map(|span| offset.clamp(span.start(), span.end()) - span.start());
        offset - passed.sum::<TextSize>()
    };
    let (mut tokens, mut found) = (parser.preparse(&whole).0, 0);
    for token in &mut tokens {
        if let Some((ghost, span)) = ghosts.get(found).zip(spans.get(found))
            && token.kind == ghost.kind
            && span.contains_range(token.range())
            && !token.range().is_empty()
        {
            token.flags |= Flags::OWED;
            found += 1;
        }
        (token.start, token.end) = (original(token.start), original(token.end));
    }
    if found < ghosts.len() { Err(found) } else { Ok(tokens) }
}

/// For each ghost, the first written tile of its form.
fn partners(parse: &Parse, ghosts: &[Ghost]) -> Vec<Option<TextRange>> {
    let (mut partners, mut seen) = (vec![None; ghosts.len()], vec![false; ghosts.len()]);
    let mut open: Vec<(Option<TextRange>, Vec<usize>)> = Vec::new();
    for element in parse.flatten() {
        match (element, open.last_mut()) {
            (Flat::Open(_), _) => open.push((None, Vec::new())),
            (Flat::Token(token), Some((_, own))) if token.is(Flags::OWED) => {
                let index = (0..ghosts.len()).find(|&at| {
                    !seen[at] && (ghosts[at].kind, ghosts[at].offset()) == (token.kind, token.start)
                });
                own.extend(index.inspect(|&at| seen[at] = true));
            }
            (Flat::Token(token), Some((written @ None, _))) if !token.range().is_empty() => {
                *written = Some(token.range());
            }
            (Flat::Close, Some((written, own))) => {
                own.iter().for_each(|&at| partners[at] = *written);
                open.pop();
            }
            _ => {}
        }
    }
    partners
}

fn missing(parse: &Parse, ghost: &Ghost, partner: TextRange) -> Diagnostic {
    let spelling = parse.language().parser().lexer().vocabulary().text(ghost.kind);
    let fix = Edit::new(ghost.remnant, padded(parse, ghost.offset(), spelling, false));
    Diagnostic::error("missing-token", ghost.remnant, format!("missing `{spelling}`"))
        .with_label(partner, "it belongs with this")
        .with_fix(vec![fix])
}
