//! Splitting tokens that begin with an angle bracket.

use smalti_lexer::{Angles, Lexer, Vocabulary};

use crate::{kinds, lexer};

pub fn angles(vocabulary: &Vocabulary) -> Angles {
    let mut angles =
        Angles::new(vocabulary.literal("<").unwrap(), vocabulary.literal(">").unwrap());
    angles.holding = kinds(vocabulary, "Name Number , . | => extends");
    angles.after = kinds(vocabulary, ":");
    angles
}

fn with(declarators: bool) -> Lexer {
    lexer(|config, vocabulary| config.angles.insert(angles(vocabulary)).declarators = declarators)
}

/// The tokens of `text` that hold `<`, `>` or `=`.
fn marks(lexer: &Lexer, text: &str) -> String {
    let text = format!("{text:40}");
    let tokens = lexer.tokenize(&text);
    let all = tokens.iter().map(|token| &text[token.range()]);
    all.filter(|text| text.contains(['<', '>', '='])).collect::<Vec<_>>().join(" ")
}

#[test]
fn closers_are_split_if_as_many_brackets_are_open() {
    let lexer = with(false);
    assert_eq!(marks(&lexer, "A<B<C<D>>>;"), "< < < > > >");
    assert_eq!(marks(&lexer, "A<B<C>, D<{ a + b }>> extends"), "< < > < > >");
    assert_eq!(marks(&lexer, "a < b >> (c)"), "< >>");
    assert_eq!(marks(&lexer, "a < b && c < d >> (e)"), "< < >>");
    assert_eq!(marks(&lexer, "a < f(b < c >> (d))"), "< < >>");
}

#[test]
fn an_operand_after_closers_keeps_them_a_shift() {
    assert_eq!(marks(&with(false), "f(a < b, c < d >> e, g < h >> 1)"), "< < >> < >>");
    assert_eq!(marks(&with(false), "A<B<C>>\nd = <E<F>>g"), "< < > > = < < > >");
    assert_eq!(marks(&with(true), "List<List<T>> rows"), "< < > >");
}

#[test]
fn an_equals_sign_is_split_off_only_from_an_annotation() {
    let lexer = with(false);
    assert_eq!(marks(&lexer, "a: B.C<D, E>= f"), "< > =");
    assert_eq!(marks(&lexer, "a: B<C<D>>=> f"), "< < > > =>");
    assert_eq!(marks(&lexer, "f(a<b,c>=d)"), "< >=");
    assert_eq!(marks(&lexer, "a ? b : c < d >= e"), "< >=");
}

#[test]
fn openers_are_split_if_both_close() {
    let lexer = with(false);
    assert_eq!(marks(&lexer, "A<<T>(b) => T>"), "< < > => >");
    assert_eq!(marks(&lexer, "a << b > (c); d > e"), "<< > >");
    assert_eq!(marks(&lexer, "a << 24 >> (b)"), "<< >>");
}

#[test]
fn closers_after_a_huge_argument_are_split() {
    let text = format!("A<B<{{ {} }}>>;", "a, ".repeat(with(false).look_back()));
    assert_eq!(marks(&with(false), &text), "< < > >");
}
