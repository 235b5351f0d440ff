//! Fill the grout and make the ghosts real, and a text owes nothing.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use smalti::{Edit, Language, ObligationKind, Parse, TextRange, toy};

use crate::HAZEL;

/// `text` with each obligation met. Infix grout becomes `operator`, and a term of the wrong sort gives
/// way to a name.
fn fill(parse: &Parse, operator: &str) -> String {
    let language = parse.language();
    let end = language.parser().table().grammar().transition_end;
    let (mut edits, mut open) = (Vec::new(), Vec::new());
    for owed in parse.obligations() {
        let (range, text) = match owed.kind {
            ObligationKind::Transition if Some(owed.token) != end => {
                open.push((edits.len(), owed.range.start()));
                continue;
            }
            ObligationKind::Transition => {
                let (count, start) = open.pop().unwrap();
                edits.truncate(count);
                (TextRange::new(start, owed.range.end()), "x".into())
            }
            ObligationKind::Infix => (owed.range, operator.into()),
            ObligationKind::Unmolded => (owed.range, String::new()),
            _ => (owed.range, language.parser().spelling(owed.token).unwrap()),
        };
        edits.push(Edit::new(range, format!(" {text} ")));
    }
    Edit::apply(&edits, parse.text()).unwrap()
}

fn texts(tokens: &'static str) -> impl Strategy<Value = String> {
    let tokens: Vec<&str> = tokens.split(' ').collect();
    prop::collection::vec(prop::sample::select(tokens), 0..14).prop_map(|tokens| tokens.join(" "))
}

fn owes_nothing_when_filled(
    language: &Language,
    operator: &str,
    text: &str,
) -> Result<(), TestCaseError> {
    let parse = language.parse(text);
    // A form that only the cover knows is an error, though it owes nothing.
    prop_assume!(parse.cover().covered(language.parser().table()).is_empty());
    let filled = language.parse(fill(&parse, operator));
    prop_assert!(filled.obligations().is_empty(), "{}\n{}", parse.completed(), filled.completed());
    Ok(())
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn in_hazel(text in texts("let = in fun => if then else ( ) [ ] , : -> + - * x y 1 ! \n")) {
        owes_nothing_when_filled(&HAZEL, ",", &text)?;
    }

    #[test]
    fn in_toy(text in texts("let = if else while function return ( ) [ ] { } , ; . + - * ? : x y 1 'a'")) {
        owes_nothing_when_filled(toy(), "+", &text)?;
    }
}
