//! `quasi!`. Its compile errors are tested in the crate that defines it.

use smalti::quasi;
use smalti::quasi::Error;

#[test]
fn holes_borrow_variables_by_name() -> Result<(), Error> {
    let (test, body) = (quasi!(js, "a || b")?, vec![quasi!(js, "c();")?, quasi!(js, "d();")?]);
    assert_eq!(quasi!(js, "if (!${test}) { ${...body} }")?.text(), "if (!(a || b)) { c(); d(); }");
    let (r#type, nothing) = (String::from("it's"), None::<u8>);
    assert_eq!(
        quasi!(js, "f(${test}, ${type}, ${nothing}, ${n})", n = body.len() + 1,)?.text(),
        "f(a || b, \"it's\", 3)"
    );
    Ok(())
}

#[test]
fn list_holes_take_iterators() -> Result<(), Error> {
    let (squares, keys, shift) = ((1..4).map(|n| n * n), ["a", "b", "c"], quasi!(js, "p - q")?);
    let object = quasi!(js, r"x = { ${...\< ${keys: Name}: ${squares} * ${shift} \>} }")?;
    assert_eq!(object.text(), "x = { a: 1 * (p - q), b: 4 * (p - q), c: 9 * (p - q) }");
    assert_eq!(
        quasi!(go, "f(${...all})", all = keys.iter().zip(0..).map(|(_, n)| n))?.text(),
        "f(0, 1, 2)"
    );
    assert_eq!(quasi!(json, "[${...keys}]")?.text(), r#"["a", "b", "c"]"#);
    Ok(())
}

#[test]
fn java_rust_and_c_are_quoted() -> Result<(), Error> {
    let sum = quasi!(java, "a + b")?;
    assert_eq!(quasi!(java, "long c = (long) ${sum};")?.text(), "long c = (long) (a + b);");
    let (sum, name) = (quasi!(rust, "a + b")?, "c");
    assert_eq!(
        quasi!(rust, "fn ${name}() -> u8 { ${sum} as u8 }")?.text(),
        "fn c() -> u8 { (a + b) as u8 }"
    );
    let sum = quasi!(c, "a + b")?;
    assert_eq!(quasi!(c, "return *${sum} + f(${name});")?.text(), r#"return *(a + b) + f("c");"#);
    Ok(())
}

#[test]
fn a_definition_of_ones_own_is_embedded_with_its_bases() -> Result<(), Error> {
    let piped = quasi!("tests/quasi/pipes.smalti", "a |> f")?;
    assert_eq!(
        quasi!("tests/quasi/pipes.smalti", "let b = ${piped} + 1;")?.text(),
        "let b = (a |> f) + 1;"
    );
    Ok(())
}

#[test]
fn an_error_names_the_rust_file_and_the_hole() {
    let message = quasi!(js, "${target} = 1", target = 2).unwrap_err().to_string();
    assert!(
        message.starts_with("<quasi! at ")
            && message.contains(">:1:1: ")
            && message.contains("rust.rs")
            && message.ends_with("`2` does not fit the hole `target`"),
        "{message}"
    );
}

#[test]
fn a_quote_in_a_template_keeps_its_own_holes() -> Result<(), Error> {
    let inner = quasi!(toy, r"run(\< ${a} + ${${b}} \>, ${b})", b = 1)?;
    assert_eq!(inner.text(), r"run(\< ${a} + 1 \>, 1)");
    Ok(())
}
