//! Works out a sum straight from its cover tree, as the tutorial shows.

use nom::Parser;
use smalti::combinators::{any_token, fold_chain, form, recover};

fn main() {
    let tally = smalti::Language::new(
        r#"smalti 1; language tally extends c_like;
        Program = Expr;  Expr = Number | Name | Binary;  Binary = Expr ("+" | "-") Expr;"#,
    )
    .unwrap();
    let [number, binary] = ["Number", "Binary"].map(|name| tally.handles().form(name).unwrap());

    let tree = tally.parse_cover("40 + 3 - x - 1");
    let operand = || {
        let digits = form(number, any_token).map_opt(|token| token.number()?.integer);
        recover("a number", digits).map(Option::unwrap_or_default)
    };
    let (sum, errors) = tree.lower(fold_chain(&[binary], operand(), |left, _, input| {
        let (rest, (operator, right)) = (any_token, operand()).parse(input)?;
        Ok((rest, if operator.text == "+" { left + right } else { left - right }))
    }));
    assert_eq!((sum, &*errors[0].message), (Some(42), "expected a number, found a name"));
}
