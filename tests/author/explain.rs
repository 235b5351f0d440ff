//! Why a token got its role.

use smalti::explain::Outcome::{self, *};

#[track_caller]
fn check(text: &str, expected: &[(&str, Outcome)]) {
    let offset = text.find('‸').unwrap() as u32;
    let why = smalti::javascript().parse(text.replace('‸', "")).explain(offset.into());
    let offers: Vec<_> = why.offers.iter().map(|(form, outcome)| (&*form.name, *outcome)).collect();
    assert!(
        expected.iter().all(|it| offers.contains(it)) && offers.first() == expected.first(),
        "{why}"
    );
}

#[test]
fn each_rule_of_choice_is_named() {
    check("if (a) if (b) c; ‸else d;", &[("IfStatement", Won), ("IfStatement", InnerFirst)]);
    check("f(a‸, b)", &[("CallExpression", Won), ("SequenceExpression", Precedence)]);
    check("a\n‸++b", &[("UpdateExpression", Won), ("UpdateExpression", ConditionFailed)]);
    check("x = ‸[a] = b", &[("ArrayTarget", Won), ("ArrayExpression", Followed)]);
    check("f(a)‸) ", &[]);
}

#[test]
fn a_form_has_its_place_in_the_definition() {
    let definition =
        "smalti 1;\nlanguage t;\nText = Item*;\nsort Item = Name \"=\" Number | Name \":\";";
    let language = smalti::Loader::new().load("t.smalti", definition).unwrap();
    let why = language.parse("a :").explain(2.into());
    let written = why.offers[0].0.written.as_ref().unwrap();
    assert_eq!(
        (&*written.file, written.line, &definition[written.range]),
        ("t.smalti", 4, "Name \":\"")
    );
    assert_eq!(why.open[0].len(), 2);
}

#[test]
fn every_offset_of_a_broken_text_is_explained() {
    let parse = smalti::javascript().parse("f(a b, `c${ }`; ) unless (d) { e } 'g");
    for offset in 0..=parse.text().len() as u32 + 1 {
        assert!(!parse.explain(offset.into()).to_string().is_empty());
    }
}
