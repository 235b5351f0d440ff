//! What each mutation makes of a text.

use std::collections::BTreeSet;

use expect_test::{Expect, expect};
use proptest::prelude::*;
use smalti::Edit;
use smalti::fuzz::{Harness, Mutation, Mutator, Sample};

fn slips(mutation: Mutation, text: &str) -> Vec<Edit> {
    let mutator = Mutator::new(smalti::toy(), text);
    (0..mutator.count(mutation)).map(|number| mutator.nth(mutation, number).unwrap()).collect()
}

fn check(mutation: Mutation, text: &str, expected: Expect) {
    let apply = |slip| Edit::apply(&[slip], text).unwrap();
    let texts: Vec<_> = slips(mutation, text).into_iter().map(apply).collect();
    expected.assert_eq(&format!("{texts:?}"));
}

#[test]
fn token_slips() {
    check(
        Mutation::TokenDropped,
        "a = b.c",
        expect![[r#"[" = b.c", "a b.c", "a = .c", "a = b c", "a = b."]"#]],
    );
    check(Mutation::CloserDropped, "f(a[0])", expect![[r#"["f(a[0)", "f(a[0]"]"#]]);
    check(Mutation::OpenerDropped, "f(a[0])", expect![[r#"["f a[0])", "f(a 0])"]"#]]);
    check(
        Mutation::StrayToken,
        "new",
        expect![[r#"["new(", "new)", "new[", "new]", "new{", "new}", "new new"]"#]],
    );
    check(Mutation::TokenReplaced, "+", expect![[r#"["(", ")", "[", "]", "{", "}", "+"]"#]]);
    check(
        Mutation::TokensSwapped,
        "a.b c\nd",
        expect![[r#"[".a b c\nd", "a b. c\nd", "a.c b\nd"]"#]],
    );
    check(
        Mutation::QuoteDropped,
        "'a'+`b${c}d`+/e/g",
        expect![[r#"["'a+`b${c}d`+/e/g", "'a'+`b${c}d+/e/g", "'a'+`b${c}d`+/eg"]"#]],
    );
    check(
        Mutation::HalfTyped,
        "f(a)\r\ng;\rh",
        expect![[r#"["f\r\ng;\rh", "f(\r\ng;\rh", "f(a\r\ng;\rh", "f(a)\r\ng\rh"]"#]],
    );
}

#[test]
fn character_slips() {
    check(
        Mutation::SubstringRemoved,
        "  aé; \n\nb",
        expect![[
            r#"["  é; \n\nb", "  ; \n\nb", "  a; \n\nb", "   \n\nb", "  a \n\nb", "  aé \n\nb", "  aé; \n\n"]"#
        ]],
    );
    check(Mutation::Truncated, "aé;", expect![[r#"["", "a", "aé"]"#]]);
}

#[test]
fn a_byte_order_mark_changes_no_slip() {
    for &mutation in Mutation::ALL {
        let moved =
            |slip: Edit| Edit::new(slip.range + smalti::TextSize::of('\u{feff}'), slip.text);
        let plain: Vec<_> = slips(mutation, "f('a');").into_iter().map(moved).collect();
        assert_eq!(slips(mutation, "\u{feff}f('a');"), plain, "{mutation}");
    }
}

#[test]
fn cases_are_shared_evenly_and_none_is_tried_twice() {
    let samples = [Sample::new("a", "f(1);"), Sample::new("b", "g(x, y);\nh(z);")];
    let kinds = [Mutation::CloserDropped, Mutation::SubstringRemoved, Mutation::Truncated];
    let counts = |cases| {
        let report =
            Harness::new(smalti::toy()).with_mutations(&kinds).with_cases(cases).run(&samples);
        report.tallies().map(|(_, tally)| tally.cases).collect::<Vec<_>>()
    };
    assert_eq!(counts(0), [0, 0, 0]);
    assert_eq!(counts(6), [2, 2, 2]);
    assert_eq!(counts(23), [3, 10, 10]);
    assert_eq!(counts(u64::MAX), [3, 15 + 36 + 15, 5 + 14]);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_slip_of_any_text_applies(text in "[a1é😀\u{feff} \r\n(){}'`$/*\\\\;.]{0,24}") {
        for &mutation in Mutation::ALL {
            let all = slips(mutation, &text);
            for slip in &all {
                prop_assert!(Edit::apply(std::slice::from_ref(slip), &text).is_ok());
            }
            if mutation == Mutation::SubstringRemoved {
                let ranges = all.iter().map(|slip| (slip.range.start(), slip.range.end()));
                prop_assert_eq!(ranges.collect::<BTreeSet<_>>().len(), all.len());
            }
        }
    }
}

#[test]
fn a_lost_bracket_or_quote_in_go_is_always_noticed() {
    let text = "package p\n\nfunc f(xs []int) {\n\tg(\"a\", xs[0], 'b', `c`)\n}\n";
    let go = smalti::bundled::find("go").unwrap().language();
    let kinds = [Mutation::CloserDropped, Mutation::OpenerDropped, Mutation::QuoteDropped];
    let is_valid = |damaged: &str| damaged == text;
    let harness = Harness::new(go).with_mutations(&kinds).with_judge(is_valid);
    let report = harness.run(&[Sample::new("p.go", text)]);
    assert_eq!((report.total().invalid, report.total().noticed), (13, 13), "{report}");
}
