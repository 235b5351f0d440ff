//! Repairs are valid, minimal and complete: they are what trying every edit finds.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use smalti::assist::{CompletionOptions, Grammar, RepairOptions};

/// For each of the nonterminals `A`, `B` and `C`, its alternatives. Other letters are tokens.
type Rules = Vec<Vec<Vec<char>>>;

const TOKENS: [char; 3] = ['x', 'y', 'z'];

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() }
}

/// They may be ambiguous, recursive on either side, and have empty and unit rules.
fn rules() -> impl Strategy<Value = Rules> {
    let symbol = prop::sample::select(vec!['x', 'y', 'z', 'x', 'y', 'A', 'B', 'C']);
    vec(vec(vec(symbol, 0..4), 1..4), 3)
}

fn word(letters: &[char], longest: usize) -> impl Strategy<Value = String> + use<> {
    vec(prop::sample::select(letters.to_vec()), 0..=longest).prop_map(String::from_iter)
}

fn spaced(word: &str) -> String {
    word.chars().flat_map(|letter| [letter, ' ']).collect()
}

fn bnf(rules: &Rules) -> Option<Grammar> {
    let rule = |(name, alternatives): (char, &Vec<Vec<char>>)| {
        let alternatives = alternatives.iter().map(|symbols| spaced(&String::from_iter(symbols)));
        format!("{name} -> {}\n", alternatives.collect::<Vec<_>>().join(" | "))
    };
    Grammar::from_bnf(&('A'..).zip(rules).map(rule).collect::<String>()).ok()
}

/// Every word of `A` up to a length, by expanding the rules until nothing is new.
fn language(rules: &Rules, longest: usize) -> BTreeSet<String> {
    let mut words = vec![BTreeSet::<String>::new(); rules.len()];
    loop {
        let append = |starts: BTreeSet<String>, symbol: &char| {
            let token = BTreeSet::from([symbol.to_string()]);
            let ends = words.get(*symbol as usize - 'A' as usize).unwrap_or(&token);
            let pairs = starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)));
            let short = pairs.filter(|(start, end)| start.len() + end.len() <= longest);
            short.map(|(start, end)| format!("{start}{end}")).collect()
        };
        let expand = |symbols: &Vec<char>| symbols.iter().fold([String::new()].into(), append);
        let next: Vec<_> =
            rules.iter().map(|rule| rule.iter().flat_map(expand).collect()).collect();
        if next == words {
            return words.swap_remove(0);
        }
        words = next;
    }
}

/// Every word within `distance` edits of `word`, with its distance.
fn neighbours(word: &str, letters: &[char], distance: usize) -> BTreeMap<String, usize> {
    let mut found = BTreeMap::from([(word.to_string(), 0)]);
    for cost in 1..=distance {
        for known in found.keys().cloned().collect::<Vec<_>>() {
            let spans = (0..=known.len()).flat_map(|at| [at..at, at..known.len().min(at + 1)]);
            for span in spans {
                for new in letters.iter().map(char::to_string).chain([String::new()]) {
                    let edited = [&known[..span.start], &new, &known[span.end..]].concat();
                    found.entry(edited).or_insert(cost);
                }
            }
        }
    }
    found
}

fn within(distance: usize) -> RepairOptions {
    RepairOptions::default().with_distance(distance)
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn a_grammar_gives_every_repair_once_and_nearest_first(rules in rules(), word in word(&TOKENS, 4)) {
        let Some(grammar) = bnf(&rules) else { return Err(TestCaseError::reject("endless")) };
        let (valid, text) = (language(&rules, word.len() + 2), spaced(&word));
        let mut expected = Vec::from_iter(neighbours(&word, &TOKENS, 2));
        expected.retain(|(other, _)| valid.contains(other) && !valid.contains(&word));
        let repairs = grammar.repairs(&text, &within(2)).unwrap();
        let mut found = Vec::from_iter(repairs.map(|it| (it.apply(&text).unwrap().replace(' ', ""), it.cost)));
        prop_assert!(found.is_sorted_by_key(|(_, cost)| *cost));
        found.sort();
        prop_assert_eq!(found, expected);
        prop_assert_eq!(grammar.accepts(&text), valid.contains(&word));
    }

    #[test]
    fn a_grammar_gives_every_filling(rules in rules(), word in word(&['x', 'y', '_', '_'], 4)) {
        let Some(grammar) = bnf(&rules) else { return Err(TestCaseError::reject("endless")) };
        let text = spaced(&format!("{word}_"));
        let fits = |other: &String| {
            let mut pairs = text.replace(' ', "").into_bytes().into_iter().zip(other.bytes());
            other.len() == word.len() + 1 && pairs.all(|(old, new)| old == b'_' || old == new)
        };
        let expected = Vec::from_iter(language(&rules, word.len() + 1).into_iter().filter(fits));
        let filled = grammar.repairs(&text, &within(0)).unwrap().map(|it| it.apply(&text).unwrap());
        let (sketches, words): (Vec<_>, Vec<_>) = filled.partition(|it| it.contains('<'));
        let mut found = Vec::from_iter(words.iter().map(|it| it.replace(' ', "")));
        found.sort();
        prop_assert_eq!(found, expected);
        prop_assert_eq!(sketches.iter().find(|sketch| !grammar.accepts(sketch)), None);
    }

    #[test]
    fn a_grammar_offers_every_token_that_can_come_next(rules in rules(), cut in 0..4_usize) {
        let Some(grammar) = bnf(&rules) else { return Err(TestCaseError::reject("endless")) };
        for word in language(&rules, 4).iter().filter(|word| cut < word.len()) {
            let prefix = spaced(&word[..cut]);
            let next = grammar.complete(&prefix, smalti::TextSize::of(&prefix), &CompletionOptions::default()).next;
            prop_assert!(next.iter().any(|next| next.token.to_string() == word[cut..=cut]));
        }
    }
}

proptest! {
    #![proptest_config(config(30))]

    /// The judge here is the definition's own parser.
    #[test]
    fn a_definition_gives_every_nearest_repair(word in word(&['0', '+', '-', '(', ')'], 6)) {
        let (assistant, text) = (crate::assistant("arith"), spaced(&word));
        let is_valid = |word: &str| assistant.language().parse(spaced(word)).is_valid();
        let mut near = Vec::from_iter(neighbours(&word, &['0', '+', '-', '(', ')'], 2));
        near.retain(|(other, _)| is_valid(other));
        let least = near.iter().map(|(_, cost)| *cost).min();
        let Some(least @ 1..) = least else { return Ok(()) };
        near.retain(|(_, cost)| *cost == least);
        let parse = assistant.language().parse(&*text);
        let repairs = assistant.repairs(&parse, &within(2)).take_while(|it| it.cost <= least);
        let mut found = Vec::from_iter(repairs.map(|it| (it.apply(&text).unwrap().replace(' ', ""), it.cost)));
        found.sort();
        prop_assert_eq!(found, near);
    }
}
