//! The patterns of `token` items to the automaton that the lexer runs.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::primitives::StateID;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, HirKind};
use rustc_hash::FxHashMap;
use smalti_lexer::{Patterns, TokenKind};
use text_size::{TextRange, TextSize};

use crate::mistake::{Mistake, Span};
use crate::syntax::TokenItem;

/// The most bytes that the automaton may take while it is built. One class such as `\w`, which is all
/// of Unicode's letters, takes a fortieth of this.
const MAX_SIZE: usize = 8 << 20;
/// How deep groups may nest in a pattern. It bounds the recursion over one.
const MAX_NESTING: u32 = 50;

/// The automaton of `tokens`, where an earlier one wins a tie.
pub(crate) fn compile(tokens: &[(&TokenItem, TokenKind)]) -> Result<Option<Patterns>, Mistake> {
    let Some((first, _)) = tokens.first() else { return Ok(None) };
    let parsed: Vec<Hir> =
        tokens.iter().map(|(token, _)| parse(token)).collect::<Result<_, _>>()?;
    let too_large = || {
        let message = format!("the patterns of tokens need over {} MiB of tables", MAX_SIZE >> 20);
        let advice = "use `[a-z]` for a Unicode class such as `\\w`, and `+` for a large count";
        first.pattern.span.error("too-large", message).help(advice)
    };
    let automaton = automaton(&parsed).ok_or_else(too_large)?;
    let patterns = table(&automaton, tokens).ok_or_else(too_large)?;
    Ok(Some(patterns))
}

fn parse(token: &TokenItem) -> Result<Hir, Mistake> {
    let (span, text) = (token.pattern.span, token.pattern.text.get(1..).unwrap_or_default());
    let (pattern, flags) = text.rsplit_once('/').unwrap_or_default();
    let bad = |why: &str| {
        span.error("bad-pattern", format!("the pattern of `{}` {why}", token.name.text))
    };
    if !matches!(flags, "" | "i") {
        return Err(bad(&format!("has the flags `{flags}`")).help("the only flag is `i`"));
    }
    let mut parser = regex_syntax::ParserBuilder::new();
    let parser = parser.case_insensitive(flags == "i").nest_limit(MAX_NESTING);
    let hir = parser.build().parse(pattern).map_err(|error| {
        let (why, place) = match &error {
            regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span()),
            regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span()),
            _ => return bad("is not valid"),
        };
        let [start, end] = [place.start, place.end].map(|at| TextSize::new(at.offset as u32 + 1));
        let range = TextRange::new(start, end) + span.range.start();
        Span { range, ..span }.error("bad-pattern", why)
    })?;
    match hir.properties().minimum_len() {
        _ if !hir.properties().look_set().is_empty() => Err(bad("looks outside its token")
            .help("leave out `^`, `$` and `\\b`; for a token that begins a line, add `leading`")),
        _ if is_lazy(&hir) => Err(bad("has a lazy repeat, but the longest match always wins")
            .help("say what may not be repeated, as in `\"[^\"]*\"`")),
        Some(0) => Err(bad("matches the empty text").help("use `+` for `*`")),
        _ => Ok(hir),
    }
}

fn is_lazy(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Repetition(repeat) if !repeat.greedy)
        || hir.kind().subs().iter().any(is_lazy)
}

fn automaton(patterns: &[Hir]) -> Option<dense::DFA<Vec<u32>>> {
    let limit = Some(MAX_SIZE);
    let config = thompson::Config::new().which_captures(thompson::WhichCaptures::None);
    let mut compiler = thompson::Compiler::new();
    let nfa =
        compiler.configure(config.nfa_size_limit(limit)).build_many_from_hir(patterns).ok()?;
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored);
    let config = config.accelerate(false).dfa_size_limit(limit).determinize_size_limit(limit);
    dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()
}

/// Copies the states that can be reached. Each is there once for the first token of a line, and once
/// for any other if some token is `leading`.
fn table(dfa: &dense::DFA<Vec<u32>>, tokens: &[(&TokenItem, TokenKind)]) -> Option<Patterns> {
    let (mut patterns, classes) = (Patterns::default(), dfa.byte_classes());
    patterns.columns = (0..=u8::MAX).map(|byte| classes.get(byte)).collect();
    let bytes: Vec<u8> = classes.representatives(..).filter_map(|unit| unit.as_u8()).collect();
    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
    let has_leading = tokens.iter().any(|(token, _)| token.leading);
    let mut states: Vec<(StateID, bool)> = vec![(start, true), (start, !has_leading)];
    let mut numbers = FxHashMap::default();
    (patterns.starts, patterns.moves, patterns.ends) = ((1, 2), vec![0; bytes.len()], vec![None]);
    while let Some(&(state, is_first)) = states.get(patterns.ends.len() - 1) {
        // The automaton tells of a match one step late, so it is asked what it would say at the end.
        let end = dfa.next_eoi_state(state);
        let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
        let matched = (0..count).map(|at| dfa.match_pattern(end, at).as_usize());
        let best = matched.filter(|&token| is_first || !tokens[token].0.leading).min();
        patterns.ends.push(best.map(|token| tokens[token].1));
        for &byte in &bytes {
            let next = dfa.next_state(state, byte);
            let is_over = !dfa.is_match_state(dfa.next_eoi_state(next))
                && bytes.iter().all(|&byte| dfa.is_dead_state(dfa.next_state(next, byte)));
            let number = match is_over {
                true => 0,
                false => *numbers.entry((next, is_first)).or_insert_with(|| {
                    states.push((next, is_first));
                    states.len()
                }),
            };
            patterns.moves.push(u16::try_from(number).ok()?);
        }
    }
    Some(patterns)
}
