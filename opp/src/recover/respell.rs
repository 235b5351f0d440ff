//! Candidates that read what was written as what it was meant for: a misspelt keyword, a reserved
//! word used as a name, or one of the definition's confusions.

use smalti_lexer::{Flags, Role, TextRange, Token, TokenKind};

use super::cost;
use super::edits::Candidates;
use super::search::Search;
use super::splice::{Splice, ghost};
use crate::slips::{Confused, Typo, price};

/// How many tokens before the melder's stop a confusion may begin, as `elif` does in `elif (a) {`.
const CONFUSION_REACH: usize = 12;

impl<'a> Search<'a> {
    pub(super) fn spelling(&self, index: usize) -> &'a str {
        &self.text[self.tokens[index].range()]
    }

    pub(super) fn price_of_mistaking(&self, site: usize, meant: TokenKind) -> f32 {
        price::mistaken(self.parser, (self.tokens[site].kind, self.spelling(site)), meant, false)
    }

    pub(super) fn respellings(&mut self, site: usize, candidates: &mut Candidates) {
        let token = self.tokens[site];
        if token.range().is_empty() || token.is(Flags::OWED) {
            return;
        }
        match self.parser.lexer().vocabulary().role(token.kind) {
            Role::Keyword if site == self.stuck => self.reserved_word(site, candidates),
            _ if token.kind == TokenKind::NAME => self.keywords(site, candidates),
            _ => {}
        }
        if site + CONFUSION_REACH >= self.stuck {
            for found in self.parser.slips().confusions_at(self.text, token.start) {
                let cost = cost::undoing(cost::MISSPELT, price::confused(found.confusion));
                let splice = self.unconfused(site, &found).filter(|_| !found.confusion.is_native);
                splice.into_iter().for_each(|splice| self.add(cost, splice, candidates));
            }
        }
    }

    /// Reads the name at `site` as each keyword that is one typing slip away from it.
    fn keywords(&mut self, site: usize, candidates: &mut Candidates) {
        let (name, vocabulary) = (self.spelling(site), self.parser.lexer().vocabulary());
        let Some((expected, _)) = self.expected(site).filter(|_| name.len() >= 3) else { return };
        let is_near = |kind: &TokenKind| {
            matches!(vocabulary.role(*kind), Role::Keyword | Role::Contextual)
                && Typo::between(name, vocabulary.text(*kind)).is_some()
        };
        for kind in expected.iter().filter(is_near) {
            let cost = cost::undoing(cost::MISSPELT, price::MISSPELLED);
            self.add(cost, Splice::replace(self.parser, &self.tokens, site, kind), candidates);
        }
    }

    /// Reads the keyword at `site` as a name, where it goes on a line that wants one.
    fn reserved_word(&mut self, site: usize, candidates: &mut Candidates) {
        let wants_name = self.expected(site).is_some_and(|(all, _)| all.contains(TokenKind::NAME));
        if wants_name && !self.starts_line(site) {
            let splice = Splice::replace(self.parser, &self.tokens, site, TokenKind::NAME);
            self.add(cost::RESERVED, splice, candidates);
        }
    }

    /// Puts ghosts of what was meant in the place of the tokens from `site` on that show a
    /// confusion. There is no such splice if either side is more than whole tokens.
    fn unconfused(&self, site: usize, found: &Confused<'_>) -> Option<Splice> {
        let (lexer, meant) = (self.parser.lexer(), found.meant.as_deref()?);
        let is_inside = |token: &&Token| token.end <= found.range.end();
        let skipped: Vec<Token> =
            self.tokens[site..].iter().take_while(is_inside).copied().collect();
        let mut kinds: Vec<TokenKind> = lexer.tokenize(meant).iter().map(|it| it.kind).collect();
        kinds.pop();
        let is_whole = skipped.last()?.end == found.range.end()
            && skipped.iter().all(|token| !token.range().is_empty())
            && site + skipped.len() < self.tokens.len()
            && kinds.iter().all(|&kind| lexer.vocabulary().is_literal(kind));
        if !is_whole || kinds.is_empty() {
            let is_dropped = is_whole && meant.is_empty() && skipped.len() == 1;
            return is_dropped.then(|| Splice::skip(&self.tokens, site));
        }
        let (place, mut gap) =
            (TextRange::empty(found.range.start()), skipped[0].flags & Flags::LAYOUT);
        let ghosts =
            kinds.iter().map(|&kind| ghost(self.parser, kind, place, std::mem::take(&mut gap)));
        let tokens: Vec<Token> = ghosts.collect();
        let (removed, edited) = (skipped.len(), tokens.len());
        Some(Splice { at: site, removed, tokens, edited, skipped, is_relexed: false })
    }
}
