//! No service knows a spelling: with every rule, field and keyword of a language renamed, each gives the
//! same results.

use smalti::assist::{Assistant, CompletionOptions, RepairOptions};
use smalti::fuzz::{Harness, Sample};
use smalti::quasi::{Macros, Pattern, Rewrite};
use smalti::{Edit, Language, editor};

/// Each word after `@` is respelled, here and in the texts below.
const GRAMMAR: &str = r#"smalti 1; language words extends c_like;
    operator in @Term left "+"; operator in @Term left "*";
    operator in @Term left "."; operator in @Term bracket "(" ")" like ".";
    @Program = @body: @Statement*;
    sort @Statement = @Let | @Function | @If | @Do | @While | @For | @Block | @Return | @Use;
    @Let = "@let" binds @name: @Variable "=" @value: @Term ";";
    @Function = "@function" binds @name: @Variable "(" binds @parameters: @Variable* by "," ")" @body: @Block;
    @If = "@if" "(" @test: @Term ")" @then: @Statement;
    @Do = "@do" @body: @Statement "@while" "(" @test: @Term ")" ";";
    @While = "@while" "(" @test: @Term ")" @body: @Statement;
    @For = "@for" binds @name: @Variable "@in" @items: @Term @body: @Block;
    @Block = "{" @body: @Statement* "}";
    @Return = "@return" @value: @Term ";";
    @Use = @value: @Term ";";
    sort @Term = @Variable | Number | @Call | @Member | @Binary | "(" @Term ")";
    @Variable = @name: Name;
    @Call = @callee: @Term "(" @arguments: @Term* by "," ")";
    @Member = @object: @Term "." @property: Name;
    @Binary = @left: @Term @operator: ("+" | "*") @right: @Term;"#;
const SCOPES: &str = "
    binding local: variable, hoists call; binding argument: parameter; binding routine: function;
    on @Block: scope;  on @Variable: passes @name;  on @Member: member @property;
    on @Let: declares @name as local;  on @For: scope, declares @name as argument, outside @items;
    on @Function: scope call, declares @name as routine, outside @name, declares @parameters as argument;";

const PROGRAM: &str = "@function area(w, h) {\n  @let t = w * h;\n  @for w @in t { show(w.t); }\n  @if (t) show(t + 1);\n  @return t;\n}\n";
const MACROS: &str = r"macro \< twice { ${...b} } \> => \< { @let t = 1; ${...b} ${...b} show(t); } \>;
    @function f(show) { twice { @do show(t); @while (t); @while (t) g(); } }";

/// Each letter thirteen further on, so that lengths and capitals stay.
fn turned(word: &str) -> String {
    let turn = |letter: u8| {
        let first = if letter.is_ascii_uppercase() { b'A' } else { b'a' };
        char::from(first + (letter - first + 13) % 26)
    };
    word.bytes().map(turn).collect()
}

fn spelled(text: &str, is_turned: bool) -> String {
    let mut parts = text.split('@');
    let mut spelled = parts.next().unwrap().to_owned();
    for part in parts {
        let (word, rest) =
            part.split_at(part.find(|it: char| !it.is_ascii_alphabetic()).unwrap_or(part.len()));
        spelled += &if is_turned { turned(word) } else { word.into() };
        spelled += rest;
    }
    spelled
}

/// What each service says, with the respelled words turned back.
fn results(definition: &str, is_turned: bool) -> Vec<String> {
    let spell = |text: &str| spelled(text, is_turned);
    let language = Language::new(&spell(definition)).unwrap();
    let (parse, assistant) = (language.parse(spell(PROGRAM)), Assistant::new(&language));
    assert!(parse.is_valid(), "{:?}", parse.diagnostics());
    let rewrite = |pattern, replacement| {
        let rewrite = Rewrite::new(&language, &spell(pattern), &spell(replacement)).unwrap();
        rewrite.apply(&parse).unwrap().text().to_owned()
    };
    let repair = |lost: &str| {
        let text = spell(&PROGRAM.replacen(lost, "", 1));
        let slips = assistant.slips(&language.parse(&*text), &RepairOptions::default());
        Edit::apply(&slips[0].repairs[0].edits, &text).unwrap()
    };
    let completion =
        assistant.complete(&parse, 24.into(), &CompletionOptions::default().with_names());
    let back = |text: String| {
        let is_marked = |word: &str| {
            is_turned
                && GRAMMAR.split('@').any(|it| {
                    it.split(|it: char| !it.is_alphabetic()).next() == Some(&turned(word))
                })
        };
        let words = text.split_inclusive(|it: char| !it.is_ascii_alphabetic()).map(|part| {
            let word = part.trim_end_matches(|it: char| !it.is_ascii_alphabetic());
            if is_marked(word) { turned(word) + &part[word.len()..] } else { part.into() }
        });
        words.collect::<String>()
    };
    let mut next: Vec<_> = completion
        .next
        .iter()
        .chain(&completion.names)
        .map(|it| back(it.token.to_string()))
        .collect();
    next.sort();
    let names = parse.names();
    let report = Harness::new(&language).with_cases(20).run(&[Sample::new("a", parse.text())]);
    let all = [
        parse.ast().outline(),
        format!("{:?}", names.all().map(|it| (it, it.usage(), it.symbol())).collect::<Vec<_>>()),
        format!("{:?}", editor::highlights(&parse, parse.ast().range())),
        format!("{:?}", editor::declarations(&parse)),
        format!("{:?}", editor::rename(&parse, 14.into(), "wide")),
        format!("{:?}", Pattern::new(&language, "t").unwrap().find(&parse).unwrap().len()),
        rewrite("show(${x});", "open(${x}); shut(${x});"),
        rewrite("show(${x})", "${x} * 2"),
        Macros::new(&language).expand(&spell(MACROS)).text().into(),
        repair(")"),
        repair(";"),
        next.join(" "),
        format!("{} violations", report.violations().len()),
    ];
    all.map(back).into()
}

#[test]
fn every_service_gives_the_same_results() {
    for definition in [GRAMMAR.to_owned(), [GRAMMAR, SCOPES].concat()] {
        let (plain, respelled) = (results(&definition, false), results(&definition, true));
        assert!(plain[6].contains("if (t) { open(t + 1); shut(t + 1); }"), "{}", plain[6]);
        assert!(plain[8].contains("f(show_1)") && plain[8].contains("let t_1"), "{}", plain[8]);
        plain.iter().zip(respelled).for_each(|(plain, respelled)| assert_eq!(*plain, respelled));
    }
}
