//! Holes to fill, and placeholders to expand.

use std::ops::Range;

use smalti_ast::Edit;
use smalti_lexer::{Flags, TextRange, Token, TokenKind};

use crate::grammar::{Grammar, Piece, SortId, Symbol};
use crate::matrix::{Change, Scripts};
use crate::offsets::text_range;
use crate::repair::Window;
use crate::statistics::{Model, Word};
use crate::{Assistant, Repair, RepairOptions};

/// How many ways through one form are offered as expansions.
const PATHS_PER_FORM: usize = 3;
/// Holes within this many tokens of the first are filled together.
const HOLE_SPAN: usize = 48;
/// How many fillings in a row the parser may turn down before the list ends.
const PATIENCE: usize = 2000;
/// How much likelier than a name a placeholder is, in nats, since it stands for many terms.
const PLACEHOLDER: f32 = 1.0;
/// How many fillings are ranked together. There can be too many to wait for.
const BATCH: usize = 1024;

/// The forms of `sort`, with a placeholder for each slot.
pub(crate) fn expansions(grammar: &Grammar, sort: SortId) -> Vec<Vec<Piece>> {
    let forms = grammar.widest_slot(sort).into_iter().flat_map(|slot| grammar.forms_in(slot));
    let mut all = Vec::new();
    for path in forms.flat_map(|form| grammar.rests(grammar.form(form).start, PATHS_PER_FORM)) {
        let choices = |symbol: &Symbol| match *symbol {
            Symbol::Tile(tile) => {
                grammar.tile(tile).offered.iter().copied().map(Piece::Token).collect()
            }
            Symbol::Slot(slot) => vec![Piece::Sort(grammar.slot(slot).sort)],
        };
        let choices: Vec<Vec<Piece>> = path.iter().map(choices).collect();
        // The first tile with several tokens, such as an operator, gives one expansion for each.
        let varied = choices.iter().position(|pieces| pieces.len() > 1).unwrap_or(0);
        for &piece in choices.get(varied).into_iter().flatten() {
            let mut pieces: Vec<Piece> = choices.iter().map(|pieces| pieces[0]).collect();
            pieces[varied] = piece;
            if !all.contains(&pieces) {
                all.push(pieces);
            }
        }
    }
    all
}

impl Assistant {
    /// The ways to fill each `_` of `text` with a token, or with a placeholder such as `<Expr>`.
    ///
    /// In a language where `_` is a token of its own, a hole is written `__`.
    ///
    /// After those come the ways to expand the text's first placeholder by one rule. Each answer is
    /// valid once its placeholders are replaced by the shortest terms that fit.
    pub fn fillings<'a>(
        &'a self,
        text: &'a str,
        options: &RepairOptions,
    ) -> impl Iterator<Item = Repair> + use<'a> {
        let (blank, tokens, placeholders) = self.read_sketch(text);
        let is_hole = |token: &Token| text[token.range()] == self.grammar.hole;
        let first = tokens.iter().position(is_hole);
        let filled = first.map(|first| self.fill(&blank, tokens, first, is_hole, options));
        let expanded = placeholders.into_iter().take(1).flat_map(move |(range, sort)| {
            let all = expansions(&self.grammar, sort).into_iter();
            all.map(move |pieces| vec![Edit::new(range, self.grammar.write(&pieces))])
        });
        let mut found = filled.into_iter().flatten().chain(expanded);
        let cancel = options.cancel.clone();
        std::iter::from_fn(move || {
            let tried = found.by_ref().take(PATIENCE).take_while(|_| !cancel.is_cancelled());
            let mut repairs = tried.map(|edits| Repair::new(0, edits));
            repairs.find(|repair| {
                repair
                    .apply(text)
                    .is_ok_and(|filled| filled != text && self.is_valid_sketch(&filled))
            })
        })
    }

    /// `text` with its placeholders blanked, its tokens with grout for those, and the placeholders.
    fn read_sketch(&self, text: &str) -> (String, Vec<Token>, Vec<(TextRange, SortId)>) {
        let (mut blank, mut placeholders) = (text.to_string(), Vec::new());
        for (at, _) in text.match_indices('<') {
            if let Some((sort, length)) = self.grammar.placeholder_at(&text[at..]) {
                blank.replace_range(
                    at..at + length,
                    &format!("{:^length$}", self.grammar.hole.as_str()),
                );
                placeholders.push((text_range(at..at + length), sort));
            }
        }
        let (mut tokens, mut in_code) = (self.parser().preparse(&blank).0, Vec::new());
        for (range, sort) in placeholders {
            let at = tokens.partition_point(|token| token.end <= range.start());
            let grout = self.table().grammar().sorts[sort.index()].grout;
            if let (Some(token), Some(grout)) = (tokens.get_mut(at), grout)
                && token.kind == TokenKind::NAME
                && range.contains_range(token.range())
            {
                *token = Token::new(grout, range, token.flags | Flags::OWED);
                in_code.push((range, sort));
            }
        }
        (blank, tokens, in_code)
    }

    fn fill<'a, F: Fn(&Token) -> bool>(
        &'a self,
        text: &str,
        tokens: Vec<Token>,
        first: usize,
        is_hole: F,
        options: &RepairOptions,
    ) -> impl Iterator<Item = Vec<Edit>> + use<'a, F> {
        let near = first..tokens.len().min(first + HOLE_SPAN);
        let last = near.rev().find(|&at| is_hole(&tokens[at])).unwrap_or(first);
        let mut search = Window::new(self, &tokens, first..last + 1).map(|mut window| {
            for (piece, &at) in window.input.pieces.iter_mut().zip(&window.tokens) {
                if (first..=last).contains(&at)
                    && matches!(piece, Piece::Token(_))
                    && is_hole(&tokens[at])
                {
                    *piece = Piece::Hole;
                }
            }
            let mut scripts = Scripts::new(&self.grammar, window.input, options.cancel.clone());
            scripts.deepen();
            (scripts, window.tokens)
        });
        let words = tokens.iter().map(|token| Word::of(text, token)).collect();
        let mut model = Model::new(&self.ranking, self.vocabulary(), words);
        let (text, mut batch) = (text.to_string(), Vec::new());
        std::iter::from_fn(move || {
            let (scripts, places) = search.as_mut()?;
            if batch.is_empty() {
                let filled = |change| match change {
                    Change::Replace(at, piece) => Some((places[at], piece)),
                    _ => None,
                };
                for script in std::iter::from_fn(|| scripts.next()).take(BATCH) {
                    let filling: Vec<_> = script.into_iter().filter_map(filled).collect();
                    batch.push((self.surprise(&mut model, first..last + 1, &filling), filling));
                }
                batch.reverse();
                batch.sort_by(|a, b| b.0.total_cmp(&a.0));
            }
            let edit = |(at, piece): (usize, Piece)| self.write_over(&text, &tokens[at], piece);
            Some(batch.pop()?.1.into_iter().map(edit).collect())
        })
    }

    /// How unlikely the tokens are with `filling` among those in `span`. A placeholder counts as a name.
    fn surprise(
        &self,
        model: &mut Model<'_>,
        span: Range<usize>,
        filling: &[(usize, Piece)],
    ) -> f32 {
        let (mut words, mut gain) = (model.words[span.clone()].to_vec(), 0.0);
        for &(at, piece) in filling {
            let word = &mut words[at - span.start];
            match piece {
                Piece::Token(terminal) => {
                    let kind = self.kind(terminal);
                    *word = Word::new(kind, self.example(kind), word.gap);
                }
                _ => gain += PLACEHOLDER,
            }
        }
        model.change(span.clone(), &words, span.end + 4) - gain
    }

    /// Writes `piece` for `hole`, with a space on each side where it might fuse.
    fn write_over(&self, text: &str, hole: &Token, piece: Piece) -> Edit {
        let (word, Range { start, end }) = (self.grammar.write(&[piece]), hole.range().into());
        let space = |next: Option<char>| {
            let is_safe = |next: char| next.is_whitespace() || "()[]{},;".contains(next);
            if word == self.grammar.hole || next.is_none_or(is_safe) { "" } else { " " }
        };
        let (before, after) = (text[..start].chars().next_back(), text[end..].chars().next());
        Edit::new(hole.range(), format!("{}{word}{}", space(before), space(after)))
    }

    /// Whether `text` is valid with the shortest term of its sort in the place of each placeholder.
    fn is_valid_sketch(&self, text: &str) -> bool {
        let example = |&(range, sort): &(TextRange, SortId)| {
            let mut terminals = Vec::new();
            if let Some(slot) = self.grammar.widest_slot(sort) {
                self.grammar.example(Symbol::Slot(slot), &mut terminals);
            }
            let pieces: Vec<Piece> = terminals.into_iter().map(Piece::Token).collect();
            Edit::new(range, format!(" {} ", self.grammar.write(&pieces)))
        };
        let edits: Vec<Edit> = self.read_sketch(text).2.iter().map(example).collect();
        Edit::apply(&edits, text).is_ok_and(|text| self.language.parse(text).is_valid())
    }
}
