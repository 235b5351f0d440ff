//! Completion for a definition: confirmed by its parser, and ranked by statistics.

use smalti_language::Parse;
use smalti_lexer::{Bracket, Flags, TextRange, TextSize, Token, TokenKind};
use smalti_opp::Decoded;

use super::offers::{Element, Offer, Present, offers, offers_with};
use super::prefix::Prefix;
use super::{Completion, CompletionOptions, Depth, Fragment, Next, finishes};
use crate::Assistant;
use crate::bits::Bits;
use crate::grammar::Terminal;
use crate::offsets::{clamp, text_range};
use crate::statistics::{Model, Word};

/// How many tokens before the cursor show the file's habits.
const HISTORY: usize = 3000;

/// One place of a text, with what may come there.
struct Caret<'a> {
    assistant: &'a Assistant,
    prefix: Prefix<'a>,
    /// The tokens that may come and their chances, likeliest first.
    next: Vec<(Terminal, f32)>,
    /// Whether the text before it has no error.
    is_exact: bool,
}

impl Assistant {
    /// What can come at `offset` of the text of `parse`.
    ///
    /// Errors before `offset` are taken as the parse mended them. If a word ends at `offset`, the
    /// keywords that it may be the start of come first.
    pub fn complete(
        &self,
        parse: &Parse,
        offset: TextSize,
        options: &CompletionOptions,
    ) -> Completion {
        let (parse, depth) = (&*self.own(parse), options.depth);
        let (text, mut completion) = (parse.text(), Completion::default());
        let cursor = clamp(text, offset);
        let Some((tokens, layout)) = self.tokens_before(text, cursor) else { return completion };
        let after = self.closers_after(parse, cursor);
        if let [before @ .., last] = &tokens[..]
            && usize::from(last.end) == cursor
            && self.vocabulary().is_word(last.kind)
        {
            let word = &text[last.range()];
            let is_wanted = |terminal| finishes(&self.grammar, terminal, word);
            if self.vocabulary().kinds().any(|kind| is_wanted(kind.into()))
                && let Some(mut place) = self.place(parse, before, last.flags, last.start)
            {
                place.next.retain(|&(terminal, _)| is_wanted(terminal));
                place.add_keywords(&mut completion, &after, depth, last.range());
            }
        }
        let here = text_range(cursor..cursor);
        let place = self.place(parse, &tokens, layout, here.start());
        let takes_name = |(terminal, _): &(Terminal, _)| *terminal == TokenKind::NAME.into();
        let is_due = place.as_ref().is_some_and(|place| place.next.iter().any(takes_name));
        // A half-typed keyword that fits nowhere as it stands is no error to recover from.
        if let Some(mut place) = place.filter(|place| place.is_exact || completion.next.is_empty())
        {
            place.add_all(&mut completion, &after, depth, here);
        }
        let is_typed =
            |last: &&Token| last.end == here.end() && self.vocabulary().is_word(last.kind);
        let word = tokens.last().filter(is_typed).map(|last| last.range());
        if let Some(replaces) = word.or(is_due.then_some(here)).filter(|_| options.has_names) {
            let next = |name| Next { token: Fragment::Token(name), replaces, is_present: false };
            completion.names =
                super::names::fitting(parse, replaces).into_iter().map(next).collect();
        }
        completion.spaced(&self.language)
    }

    /// The tokens before `cursor` and the layout after them; `None` inside a comment or a string.
    fn tokens_before(&self, text: &str, cursor: usize) -> Option<(Vec<Token>, Flags)> {
        let with_sentinel = format!("{} {}", &text[..cursor], self.grammar.hole);
        let mut tokens = self.parser().preparse(&with_sentinel).0;
        // A hook's running text, such as that between tags, takes the sentinel in and can end anywhere.
        let is_sentinel = |token: &Token| match token.kind {
            TokenKind::NAME => usize::from(token.start) == cursor + 1,
            TokenKind::STRING => false,
            _ => {
                token.is(Flags::HOOKED)
                    && token.flaw().is_none()
                    && usize::from(token.end) > cursor + 1
            }
        };
        let at = tokens.iter().position(is_sentinel)?;
        let layout = tokens[at].flags;
        tokens.truncate(at);
        Some((tokens, layout))
    }

    fn place(
        &self,
        parse: &Parse,
        tokens: &[Token],
        layout: Flags,
        cursor: TextSize,
    ) -> Option<Caret<'_>> {
        fn with_next(mut prefix: Prefix<'_>) -> Option<(Vec<Terminal>, Prefix<'_>)> {
            Some(prefix.next()).filter(|next| !next.is_empty()).map(|next| (next, prefix))
        }
        let exact = Prefix::exact(self, tokens, layout).and_then(|mut prefix| {
            prefix.settle_last_word(parse.text());
            with_next(prefix)
        });
        let is_exact = exact.is_some();
        let (next, prefix) = exact.or_else(|| {
            let mended = mended_before(parse, tokens, cursor);
            [mended, tokens.to_vec()]
                .into_iter()
                .find_map(|tokens| with_next(Prefix::lenient(self, tokens, layout)?))
        })?;
        let recent = tokens[tokens.len().saturating_sub(HISTORY)..].iter();
        let recent = recent.filter(|token| !self.is_unwritten_semicolon(token));
        let words = recent.map(|token| Word::of(parse.text(), token)).collect();
        let mut model = Model::new(&self.ranking, self.vocabulary(), words);
        model.learn_for_next();
        let new_line = layout & Flags::LINE_START != Flags::NONE;
        let chance = |terminal| (terminal, model.chance_of_next(self.kind(terminal), new_line));
        let mut next: Vec<_> = next.into_iter().map(chance).collect();
        next.sort_by(|a, b| b.1.total_cmp(&a.1));
        Some(Caret { assistant: self, prefix, next, is_exact })
    }

    /// The kinds that the forms around `cursor` have after it, less those that one of them lacks.
    fn closers_after(&self, parse: &Parse, cursor: usize) -> Bits {
        let (table, mut written, mut owed) = (self.table(), Bits::default(), Bits::default());
        let is_after = |token: &Token| {
            usize::from(token.start) >= cursor
                || token.is(Flags::OWED) && token.start == token.end && {
                    parse
                        .text()
                        .get(token.end.into()..cursor)
                        .is_some_and(|gap| gap.trim_start().is_empty())
                }
        };
        let tokens = parse.cover().tokens();
        let first = tokens.partition_point(|token| usize::from(token.start) < cursor);
        let first =
            tokens[..first].iter().rposition(|token| !is_after(token)).map_or(0, |at| at + 1);
        for part in table.decode(parse.cover().events(), None) {
            if let Decoded::Token { index, parent } = part
                && parent < first
                && first <= index
            {
                let set = if tokens[index].is(Flags::OWED) { &mut owed } else { &mut written };
                set.insert(tokens[index].kind.index());
            }
        }
        written.iter().filter(|&kind| !owed.contains(kind)).collect()
    }

    fn nesting(&self, terminal: Terminal) -> i32 {
        match self.vocabulary().bracket(self.kind(terminal)) {
            Some(Bracket::Opens(_)) => 1,
            Some(Bracket::Closes(_)) => -1,
            None => 0,
        }
    }
}

/// The tokens of the parse that stand before `cursor`, up to the last of the `written` ones. What
/// recovery added after that is what completion is to offer.
fn mended_before(parse: &Parse, written: &[Token], cursor: TextSize) -> Vec<Token> {
    let end = written.last().map_or(cursor, |last| last.end);
    let tokens = parse.cover().tokens();
    let mut tokens = tokens
        [..tokens.partition_point(|token| token.start <= end && token.end <= cursor)]
        .to_vec();
    while tokens.last().is_some_and(|last| {
        last.kind == TokenKind::END || last.is(Flags::OWED) && last.start == end
    }) {
        tokens.pop();
    }
    tokens
}

impl Caret<'_> {
    fn add_keywords(
        &mut self,
        completion: &mut Completion,
        after: &Bits,
        depth: Depth,
        word: TextRange,
    ) {
        let (assistant, length) = (self.assistant, self.prefix.chart.len());
        let closers = Present::owed(&mut self.prefix.chart, after);
        let present = Present { closers, nesting: &|terminal| assistant.nesting(terminal) };
        let mut found = Vec::new();
        for &(keyword, _) in &self.next {
            completion.add_next(&assistant.grammar, keyword, word, false);
            let semicolon = self.prefix.semicolon_before(assistant.kind(keyword));
            semicolon.map(|semicolon| self.prefix.chart.push(semicolon));
            found.extend(offers_with(&mut self.prefix.chart, keyword, depth, &present));
            self.prefix.chart.truncate(length);
        }
        self.add_offers(completion, found, word);
    }

    fn add_all(
        &mut self,
        completion: &mut Completion,
        after: &Bits,
        depth: Depth,
        here: TextRange,
    ) {
        let (assistant, length) = (self.assistant, self.prefix.chart.len());
        let closers = Present::owed(&mut self.prefix.chart, after);
        let present = Present { closers, nesting: &|terminal| assistant.nesting(terminal) };
        for &(next, _) in &self.next {
            completion.add_next(
                &assistant.grammar,
                next,
                here,
                present.closers.contains(next.index()),
            );
        }
        let semicolon = self.prefix.semicolon_before(TokenKind::NAME);
        semicolon.map(|semicolon| self.prefix.chart.push(semicolon));
        let found = offers(&mut self.prefix.chart, depth, &present);
        self.prefix.chart.truncate(length);
        self.add_offers(completion, found, here);
    }

    fn add_offers(&mut self, completion: &mut Completion, offers: Vec<Offer>, replaces: TextRange) {
        let mut ranked: Vec<_> =
            offers.into_iter().map(|offer| (self.chance(&offer), offer)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.shown.cmp(&b.1.shown)));
        for (_, offer) in ranked.iter().filter(|(chance, offer)| *chance > 0.0 && offer.shown > 0) {
            if self.prefix.confirms(&offer.elements) {
                completion.add_candidate(&self.assistant.grammar, offer, replaces);
            }
        }
    }

    /// The chance of an offer's first token, halved for each plainer offer that starts with it.
    fn chance(&self, offer: &Offer) -> f32 {
        let grammar = &self.assistant.grammar;
        let firsts = match offer.elements[0] {
            Element::Token(terminal) => vec![terminal],
            Element::Term(slot) => {
                grammar.offered_at(std::iter::empty(), &grammar.analysis.predicted[slot.index()])
            }
        };
        let next = self.next.iter().filter(|(terminal, _)| firsts.contains(terminal));
        next.map(|(_, chance)| chance).sum::<f32>() * 0.5_f32.powi(offer.rank as i32)
    }
}
