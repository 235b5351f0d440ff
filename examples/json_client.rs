//! Turns a JSON schema with links into a JavaScript client that checks what it sends and receives.
//!
//! `cargo run --example json_client [SCHEMA] > client.mjs`
//!
//! No code is pasted together here, so nothing in the schema can become code: its strings are
//! escaped, and its names are checked.

use std::error::Error;

use serde_json::Value as Json;
use smalti::quasi;
use smalti::quasi::{Code, Value};

const SHOP: &str = include_str!("shop.schema.json");

type Outcome<T> = Result<T, Box<dyn Error>>;

fn items(json: &Json) -> &[Json] {
    match json {
        Json::Array(items) => items,
        Json::Null => &[],
        one => std::slice::from_ref(one),
    }
}

fn entries(json: &Json) -> impl Iterator<Item = (&String, &Json)> {
    json.as_object().into_iter().flatten()
}

fn text<'a>(json: &'a Json, what: &str) -> Outcome<&'a str> {
    json.as_str().ok_or_else(|| format!("{what} must be a string, not {json}").into())
}

fn constant(json: &Json) -> Outcome<Value> {
    Ok(match json {
        Json::String(text) => text.as_str().into(),
        Json::Bool(truth) => (*truth).into(),
        Json::Number(number) => {
            number.as_i64().map_or(number.as_f64().unwrap_or(f64::NAN).into(), Value::from)
        }
        Json::Null => quasi!(js, "null")?.into(),
        _ => return Err(format!("{json} is not a constant").into()),
    })
}

fn type_test(name: &str, value: &Code) -> Outcome<Code> {
    Ok(match name {
        "null" => quasi!(js, "${value} === null")?,
        "integer" => quasi!(js, "Number.isInteger(${value})")?,
        "array" => quasi!(js, "Array.isArray(${value})")?,
        "object" => quasi!(js, "${value}?.constructor === Object")?,
        _ => quasi!(js, "typeof ${value} === ${name}")?,
    })
}

/// An expression that is true if `value` fits `schema`. Parentheses come where they are needed.
fn test(schema: &Json, value: &Code) -> Outcome<Code> {
    let (mut tests, mut types) = (Vec::new(), None::<Code>);
    for name in items(&schema["type"]) {
        let next = type_test(text(name, "a type")?, value)?;
        types = Some(types.map_or(Ok(next.clone()), |types| quasi!(js, "${types} || ${next}"))?);
    }
    tests.extend(types);
    for (keyword, argument) in entries(schema) {
        tests.extend(keyword_tests(keyword, argument, value)?);
    }
    let mut tests = tests.into_iter();
    let first = tests.next().map_or_else(|| quasi!(js, "true"), Ok)?;
    Ok(tests.try_fold(first, |all, next| quasi!(js, "${all} &&\n  ${next}"))?)
}

fn keyword_tests(keyword: &str, argument: &Json, value: &Code) -> Outcome<Vec<Code>> {
    let property = |(key, schema): (&String, &Json)| {
        let fits = test(schema, &quasi!(js, "${value}[${key}]")?)?;
        Ok(quasi!(js, "!(${key} in ${value}) || ${fits}")?)
    };
    let required = |key: &Json| Ok(quasi!(js, "${key} in ${value}", key = text(key, "a key")?)?);
    Ok(vec![match keyword {
        "properties" => return entries(argument).map(property).collect(),
        "required" => return items(argument).iter().map(required).collect(),
        "minimum" => quasi!(js, "${value} >= ${limit}", limit = constant(argument)?)?,
        "maximum" => quasi!(js, "${value} <= ${limit}", limit = constant(argument)?)?,
        "minLength" => quasi!(js, "${value}.length >= ${limit}", limit = constant(argument)?)?,
        "items" => quasi!(
            js,
            "${value}.every((item) => ${fits})",
            fits = test(argument, &quasi!(js, "item")?)?
        )?,
        "enum" => {
            let choices = items(argument).iter().map(constant).collect::<Outcome<Vec<_>>>()?;
            quasi!(js, "[${...choices}].includes(${value})")?
        }
        "$ref" => {
            let name = text(argument, "a reference")?.trim_start_matches("#/$defs/");
            quasi!(js, "${check: Name}(${value})", check = format!("is{name}"))?
        }
        _ => return Ok(Vec::new()),
    }])
}

/// Statements that throw unless the variable `name` fits `schema`.
fn guard(schema: &Json, name: &str) -> Outcome<Code> {
    let (fits, message) = (test(schema, &quasi!(js, "${name: Name}")?)?, format!("bad {name}"));
    Ok(quasi!(js, "if (!${fits}) throw new TypeError(${message});")?)
}

fn method(link: &Json) -> Outcome<Code> {
    let (name, verb) = (text(&link["rel"], "`rel`")?, link["method"].as_str().unwrap_or("GET"));
    let (mut parameters, mut url) = (Vec::new(), quasi!(js, "this.base")?);
    // `/orders/{id}` has text and parameters by turns.
    for (index, part) in text(&link["href"], "`href`")?.split(['{', '}']).enumerate() {
        if index % 2 == 1 {
            parameters.push(Value::name(part));
            url = quasi!(js, "${url} + encodeURIComponent(${part: Name})")?;
        } else if !part.is_empty() {
            url = quasi!(js, "${url} + ${part}")?;
        }
    }
    let checked = |key, name| link.get(key).map(|schema| guard(schema, name)).transpose();
    let (before, after) =
        (checked("submissionSchema", "body")?, checked("targetSchema", "answer")?);
    let body = before.as_ref().map(|_| Value::name("body"));
    Ok(quasi!(
        js,
        "async ${name: Word}(${...parameters}, ${body}) {
          ${before}
          const answer = await this.send(${verb}, ${url}, ${body});
          ${after}
          return answer;
        }"
    )?)
}

fn client(schema: &Json) -> Outcome<Code> {
    let (title, value) = (text(&schema["title"], "`title`")?, quasi!(js, "value")?);
    let checks = entries(&schema["$defs"]).map(|(name, _)| format!("is{name}"));
    let tests = entries(&schema["$defs"]).map(|(_, schema)| test(schema, &value));
    let tests = tests.collect::<Outcome<Vec<_>>>()?;
    let methods = items(&schema["links"]).iter().map(method).collect::<Outcome<Vec<_>>>()?;
    Ok(quasi!(
        js,
        r#"
        ${...\< export const ${checks: Name} = (value) => ${tests}; \>}

        export class ${title: Name} {
          constructor(base, transport = fetch) {
            Object.assign(this, { base, transport });
          }
          async send(method, url, body) {
            const response = await this.transport(url, { method, body: JSON.stringify(body) });
            if (!response.ok) throw new Error(`${method} ${url}: ${response.status}`);
            return response.status === 204 ? undefined : response.json();
          }
          ${...methods}
        }"#
    )?)
}

fn main() -> Outcome<()> {
    let schema = std::env::args().nth(1).map_or(Ok(SHOP.into()), std::fs::read_to_string)?;
    println!("{}", client(&serde_json::from_str(&schema)?)?);
    Ok(())
}

#[test]
fn the_client_runs_under_node() {
    let script = r#"
        const order = { item: "tea", count: 2, size: '12" \\ "tall"', "gift-note": null, tags: ["a"] };
        const shop = new Shop("base", async (url, { method, body }) => {
          console.log(method, url, body?.length > 0);
          if (method === "DELETE") return new Response(null, { status: 204 });
          return Response.json({ id: url.endsWith("7") ? "seven" : 1, order });
        });
        console.log((await shop.place(order)).id, await shop.delete(1));
        await shop.find("a b", 7).catch((error) => console.log(error.message));
        for (const change of [{ count: 0 }, { size: "huge" }, { "gift-note": 1 }, { tags: [1] }]) {
          await shop.place({ ...order, ...change }).catch((error) => console.log(error.message));
        }"#;
    let module = format!("{}\n{script}", client(&serde_json::from_str(SHOP).unwrap()).unwrap());
    // `.ci/run` installs Node.
    if std::process::Command::new("node").arg("--version").output().is_err() {
        return eprintln!("skipped: Node is not installed");
    }
    let mut node = std::process::Command::new("node");
    let output = node.args(["--input-type=module", "--eval", &module]).output().expect("node runs");
    assert!(output.status.success(), "{module}\n{}", String::from_utf8_lossy(&output.stderr));
    expect_test::expect![[r#"
        POST base/orders true
        DELETE base/orders/1 false
        1 undefined
        GET base/shops/a%20b/orders/7 false
        bad answer
        bad body
        bad body
        bad body
        bad body
    "#]]
    .assert_eq(&String::from_utf8_lossy(&output.stdout));
}

#[test]
fn a_schema_cannot_become_code() {
    let schema = serde_json::json!({ "title": "A {}; process.exit(); class B" });
    let message = client(&schema).unwrap_err().to_string();
    assert!(message.ends_with("is not a name, and does not fit the hole `title`"), "{message}");
}
