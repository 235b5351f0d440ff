//! Mistakes of the kinds that people make, and texts that are cut off.

use std::path::Path;

use smalti::assist::{Assistant, RepairOptions};
use smalti::{Edit, bundled};

/// One side of a case: what was written, or what was meant.
fn side(case: &str, is_meant: bool) -> String {
    let mut text = String::new();
    for piece in case.split('»') {
        let (same, change) = piece.split_once('«').unwrap_or((piece, "⇒"));
        let (wrote, meant) = change.split_once('⇒').unwrap();
        text += same;
        text += if is_meant { meant } else { wrote };
    }
    text.trim_end_matches('\n').to_owned() + "\n"
}

/// How many cases of the files called `stem` there are, how many are mended as meant, and the wrong
/// texts that sure repairs give. A hole is not wrong, since it says only that a term is missing.
fn outcomes(stem: &str) -> (usize, usize, Vec<String>) {
    let (mut all, mut right, mut wrong) = (0, 0, Vec::new());
    let squeezed = |text: &str| text.split_whitespace().collect::<String>();
    for definition in bundled::all() {
        let Some(extension) = definition.extensions().first() else { continue };
        let path = Path::new("tests/assist/mistakes").join(stem).with_extension(extension);
        let Ok(cases) = std::fs::read_to_string(path) else { continue };
        let assistant = Assistant::new(definition.language());
        for case in cases.split("\n\n") {
            let parse = definition.language().parse(side(case, false));
            assert!(!parse.is_valid(), "{case}");
            let slips = assistant.slips(&parse, &RepairOptions::default());
            let sure = slips.iter().map(|slip| &slip.repairs[0]).filter(|repair| repair.sure);
            let mut edits: Vec<Edit> = sure.flat_map(|repair| repair.edits.clone()).collect();
            edits.retain(|edit| edit.text.trim() != assistant.hole());
            edits.sort_by_key(|edit| edit.range.start());
            let text = Edit::apply(&edits, parse.text()).unwrap();
            all += 1;
            match squeezed(&text) == squeezed(&side(case, true)) {
                true => right += 1,
                false => wrong.extend((!edits.is_empty()).then_some(text)),
            }
        }
    }
    (all, right, wrong)
}

#[test]
fn the_tuned_mistakes_are_mended_as_meant_or_left_alone() {
    let (all, right, wrong) = outcomes("tuned");
    assert!(right * 100 >= all * 48, "{right} of {all}");
    assert!(wrong.len() * 100 <= all * 3, "{wrong:#?}");
}

#[test]
fn few_of_the_mistakes_that_were_held_back_are_mended_wrongly() {
    let (all, right, wrong) = outcomes("held_back");
    assert!(right * 100 >= all * 20, "{right} of {all}");
    assert!(wrong.len() * 100 <= all * 12, "{} of {all}", wrong.len());
}

const WHOLE: [(&str, &str); 5] = [
    ("json", "{\n  \"a\": [1.5e3, -2, true, null],\n  \"b\": {\"c\": \"x\\n\\u00e9 y\"}\n}\n"),
    (
        "javascript",
        "import { a } from \"a\";\n/* A box. */\nclass Box {\n  open(x, ...rest) {\n    const t = `a ${f(x)} b`;\n    \
         if (x !== 1) {\n      return (a, b) => [a, { b }];\n    } else try {\n      g(/a[b]/); // last\n    } finally {}\n  }\n}\n",
    ),
    (
        "typescript",
        "interface A<T> {\n  b?: Map<string, T[]>;\n}\nconst f = async (a: number): Promise<void> => {\n  await g<A<1>>(a as any);\n};\n",
    ),
    (
        "jsx",
        "const a = (\n  <ul id=\"x\">\n    {items.map((it) => <li key={it}>Hi {it}</li>)}\n    <br />\n  </ul>\n);\n",
    ),
    (
        "go",
        "package p\n\nimport \"fmt\"\n\nfunc f(a int) (b string) {\n\txs := []Row{\n\t\t{1, `a`},\n\t\t{2, \"b\"},\n\t}\n\t\
         for i := 0; i < 3; i++ {\n\t\tdefer fmt.Println(xs[i], 'c')\n\t}\n\treturn\n}\n",
    ),
];

#[test]
fn the_repair_of_any_prefix_of_a_valid_text_only_appends() {
    let mut faults = Vec::new();
    for (name, whole) in WHOLE {
        let language = bundled::find(name).unwrap().language();
        assert!(language.parse(whole).is_valid(), "{name}");
        let assistant = Assistant::new(language);
        for prefix in (1..whole.len()).map(|end| &whole[..end]) {
            let parse = language.parse(prefix);
            let best = assistant.repairs(&parse, &RepairOptions::default()).next();
            let mended = best.map(|best| best.apply(prefix).unwrap());
            // The last token may be half typed.
            let kept =
                prefix.trim_end().trim_end_matches(|it: char| !it.is_whitespace() && it != '(');
            if !parse.is_valid() && !mended.as_ref().is_some_and(|it| it.starts_with(kept)) {
                faults
                    .push(format!("{:?}", mended.unwrap_or_else(|| format!("none for {prefix}"))));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_closer_of_a_cut_text_goes_under_its_opener() {
    for (name, cut, added) in [
        ("go", "package p\n\nfunc f() {\n\tg([]int{\n\t\t1", ",\n\t})\n}"),
        ("javascript", "a();\nif (a &&\n    b) {\n  f([\n    `x${y", "}`\n  ]);\n}"),
        ("json", "{\r\n  \"a\": [\r\n    tr", "ue\r\n  ]\r\n}"),
        ("jsx", "x = <p><b>Hi", "</b></p>"),
    ] {
        let language = bundled::find(name).unwrap().language();
        let (assistant, parse) = (Assistant::new(language), language.parse(cut));
        let best = assistant.repairs(&parse, &RepairOptions::default()).next().unwrap();
        assert_eq!((best.apply(cut).unwrap(), best.sure), ([cut, added].concat(), true));
    }
}
