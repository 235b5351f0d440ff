//! Each mistake in a definition gets a code, a place and advice.

use expect_test::{Expect, expect};
use smalti::Loader;

const BASE: &str = r#"smalti 1; language test extends c_like;
Program = body: Statement*;
Statement = Plain;
Plain = value: Expr ";";
Expr = Name | Number | Binary | "(" Expr ")";
Binary = left: Expr operator: ("+" | "*") right: Expr;
"#;

/// Shows the diagnostics of [`BASE`] with `more` after it, each with the text that it points at.
fn check(more: &str, expected: Expect) {
    let text = format!("{BASE}{more}");
    let mut shown = String::new();
    for found in Loader::new().diagnose("test.smalti", &text) {
        shown += &format!(
            "{}[{}] at {}: {}\n",
            found.severity, found.code, &text[found.range], found.message
        );
        for label in &found.labels {
            shown += &format!("  at {}: {}\n", &text[label.range], label.message);
        }
        shown += &format!("  help: {}\n", found.help.as_deref().unwrap_or("NONE"));
    }
    expected.assert_eq(&shown);
}

#[test]
fn sound_definitions_get_no_word() {
    check("", expect![""]);
    check(r#"Statement |= "say" Name | "say" Name+ "!" | "say" Expr "?";"#, expect![""]);
    check(r#"Statement |= "set!" Name;"#, expect![""]);
    // A form that waits for a token gets it before an operator does.
    check(r#"Statement |= "two" first: Expr "+" second: Number ";";"#, expect![""]);
    check(r#"Statement |= "many" items: Expr* last: Number ";";"#, expect![""]);
    // The token after a name tells a declaration from an expression.
    check(r#"Statement |= of: Type name: Name ";"; sort Type = Name;"#, expect![""]);
    for definition in smalti::bundled::all() {
        let (_, mut found) = Loader::new().lint(definition.name(), definition.text()).unwrap();
        // A base has rules for others to use.
        found.retain(|problem| problem.diagnostic.code != "unused-rule");
        assert_eq!(found.iter().map(ToString::to_string).collect::<Vec<_>>(), [""; 0]);
    }
}

#[test]
fn unknown_names() {
    check(
        r#"Statement |= "print" value: Exrp ";";"#,
        expect![[r#"
        error[unknown-name] at Exrp: there is no rule or class of tokens `Exrp`
          help: did you mean `Expr`?
    "#]],
    );
    check(
        r#"Statement |= "let" name: Identifier ";";"#,
        expect![[r#"
        error[unknown-name] at Identifier: there is no rule or class of tokens `Identifier`
          help: did you mean `Name`?
    "#]],
    );
    check(
        r#"Statment |= "x";"#,
        expect![[r#"
        error[unknown-name] at Statment: there is no rule `Statment`
          help: did you mean `Statement`?
    "#]],
    );
    check(
        r#"coment "--";"#,
        expect![[r#"
        error[unknown-name] at coment: there is no setting `coment`
          help: did you mean `comment`?
    "#]],
    );
    check(
        r#"remove Binry;"#,
        expect![[r#"
        error[unknown-name] at Binry: there is no rule `Binry`
          help: did you mean `Binary`?
    "#]],
    );
    check(
        r#"Statement |= when(lop) "break" | "loop" with(loop, Statement);"#,
        expect![[r#"
        warning[unknown-name] at lop: the fact `lop` never holds
          help: did you mean `loop`?
    "#]],
    );
    check(
        r#"operator left "<>" like "=/=";"#,
        expect![[r#"
        error[unknown-name] at "=/=": `=/=` is no operator of `Expr`
          help: name an operator that is declared before this line
    "#]],
    );
}

#[test]
fn tokens_that_the_lexer_cannot_make() {
    check(
        r#"Statement |= "2d" Name;"#,
        expect![[r#"
        error[impossible-token] at "2d": the lexer cannot make the token `2d`
          help: a token is a word or a run of symbols; for digits use `Number`
    "#]],
    );
    check(
        r#"Statement |= Name "//" Name ";";"#,
        expect![[r#"
        error[impossible-token] at "//": the lexer cannot make `//`: it begins a comment
          help: choose another token, or other comments after `comment none;`
    "#]],
    );
    check(
        r#"Expr |= Regex;"#,
        expect![[r#"
        error[impossible-token] at Regex: the lexer cannot make `Regex`: no text is a token of this class
          help: add a `regex` setting
    "#]],
    );
    check(
        r#"string none; Expr |= String;"#,
        expect![[r#"
        error[impossible-token] at String: the lexer cannot make `String`: no text is a token of this class
          help: add a setting such as `string "\"";`
    "#]],
    );
    check(
        r#"Statement |= doc: Comment Plain;"#,
        expect![[r#"
        error[impossible-token] at Comment: the lexer cannot make `Comment`: no text is a token of this class
          help: comments and whitespace lie between tokens, where rules do not see them
    "#]],
    );
}

#[test]
fn rules_that_never_match() {
    check(
        r#"Print = "print" value: Expr ";";"#,
        expect![[r#"
        warning[unused-rule] at Print: `Print` never matches: no rule in use names it
          help: make it an alternative of another, as in `Statement |= Print;`
    "#]],
    );
    check(
        r#"Statement |= !"skip" "skip" ";";"#,
        expect![[r#"
        warning[never-matches] at !"skip" "skip" ";": this alternative of `Statement` never matches: no token can pass its conditions
          help: compare what stands after `&`, `!` or `-` with the token that must come next
    "#]],
    );
    check(
        r#"Statement |= "nest" Nest; Nest = "[" inner: Nest "]";"#,
        expect![[r#"
        warning[never-matches] at "nest" Nest: this alternative of `Statement` never matches: no text can finish its `Nest`
          help: give `Nest` an alternative that does not need another `Nest`
        warning[never-matches] at "[" inner: Nest "]": `Nest` never matches: no text can finish its `Nest`
          help: give `Nest` an alternative that does not need another `Nest`
    "#]],
    );
    check(
        r#"Expr |= Open; Open = "[" value: Expr;"#,
        expect![[r#"
        warning[unbalanced-brackets] at "[" value: Expr: `Open` has a `[` without its partner
          help: keep both brackets of a pair in one form: conditions and recovery take what is between them as one group
    "#]],
    );
    check(
        r#"Statement |= First | Second; First = a: A ";"; Second = b: B ";"; sort A = "a" "b" "c"; sort B = "a" "b" "d";"#,
        expect![[r#"
        warning[never-matches] at b: B ";": `Second` never matches: the cover tree of `a b d ;` has another shape
          help: a token's role is settled by it and the next one, and operators group by precedence; begin the rule with a condition such as `&(…)`, or check the precedence of its tokens
    "#]],
    );
}

#[test]
fn rules_that_lose_some_of_their_texts() {
    let typed = |tag: &str| {
        format!(
            r#"Statement |= "var" Type Name ";" | "fn" Type Name "(" ")";
        sort Type = Int | Enum; Int = "int"; Enum = "enum" {tag};"#
        )
    };
    check(
        &typed("tag: Name?"),
        expect![[r#"
            warning[conflict] at "enum" tag: Name?: the optional end of `Enum` takes a token that belongs after it, so `var enum x ;` does not parse
              help: make that part required, or say when it is left out, as in `(name: Name | !Name)`
        "#]],
    );
    check(&typed("(tag: Name | !Name)"), expect![""]);
    check(
        r#"Expr |= Cast; Cast = "(" to: Type ")" value: Expr; sort Type = Name;"#,
        expect![[r#"
        warning[conflict] at "(" Expr ")": this alternative of `Expr` allows `( x )`, but the parser takes another way there and fails
          help: a token's role is settled by it and the next one; begin one of the rivals with a condition such as `&(Name Name)`, or make one a reading (`in`) of the other
    "#]],
    );
}

#[test]
fn shadowed_alternatives() {
    check(
        r#"Statement |= Any | One; Any = "go" target: (Name | Number) ";"; One = "go" target: Name ";";"#,
        expect![[r#"
        warning[shadowed-alternative] at "go" target: Name ";": `One` never matches: `go x ;` is read as `Any`
          at "go" target: (Name | Number) ";": this matches it first
          help: list the more specific alternative first, or begin it with a condition such as `&(…)`
    "#]],
    );
    check(
        r#"Expr |= Sum | Again; Sum = a: Expr "-" b: Expr; Again = c: Expr "-" d: Expr;"#,
        expect![[r#"
        warning[shadowed-alternative] at c: Expr "-" d: Expr: `Again` never matches: `x - x` is read as `Sum`
          at a: Expr "-" b: Expr: this matches it first
          help: list the more specific alternative first, or begin it with a condition such as `&(…)`
    "#]],
    );
    check(
        r#"Statement |= "go" (a: Name | b: Name) ";";"#,
        expect![[r#"
        warning[shadowed-alternative] at b: Name: this alternative never matches: an earlier one takes the same tokens
          at a: Name: this matches them first
          help: remove one of them
    "#]],
    );
    check(
        r#"Statement |= Go | Go; Go = "go" ";";"#,
        expect![[r#"
        warning[shadowed-alternative] at Go: this alternative never matches: an earlier one takes the same tokens
          at Go: this matches them first
          help: remove one of them
    "#]],
    );
    check(
        r#"Statement |= Any | One; Any = &"go" "go" target: Name ";"; One = "go" target: Number ";";"#,
        expect![[r#"
        warning[never-matches] at "go" target: Number ";": `One` never matches: the cover tree of `go 0 ;` has another shape
          help: a token's role is settled by it and the next one, and operators group by precedence; begin the rule with a condition such as `&(…)`, or check the precedence of its tokens
    "#]],
    );
}

#[test]
fn precedence_conflicts() {
    check(
        r#"Expr |= Assign; Assign = target: Name "=" value: Expr;"#,
        expect![[r#"
        warning[precedence-conflict] at target: Name: `Assign` does not get the precedence of `=`, since it does not begin with `Expr`
          help: to allow only some forms here, name a reading such as `Target in Expr = Name | Member;`, or add `at "="` after the rule's name
    "#]],
    );
    check(
        r#"Statement |= "is" Type; Type = Name | Either; Either = a: Type "|" b: Type;"#,
        expect![[r#"
        error[no-precedence] at "|": `Either` needs the precedence of `|`, which has none in its sort
          help: it is an operator of `Expr`; call your sort that, or declare it with `operator in Sort left "|";`
    "#]],
    );
    check(
        r#"operator left "<>"; operator right "<>"; Binary |= left: Expr operator: "<>" right: Expr;"#,
        expect![[r#"
        error[precedence-conflict] at "<>": `<>` is given two precedences
          at "<>": first here
          help: a token can be one prefix operator and one other operator of a sort
    "#]],
    );
    check(
        r#"operator right "**" like "*"; Binary |= left: Expr operator: "**" right: Expr;"#,
        expect![[r#"
        warning[precedence-conflict] at "**": `**` has the precedence of `*`, but groups another way
          help: give it a precedence of its own with `above` or `below`, or the same one of `left`, `right` and `none`
    "#]],
    );
    check(
        r#"Binary |= left: Expr operator: "<>" right: Expr;"#,
        expect![[r#"
            error[no-precedence] at "<>": `Binary` needs the precedence of `<>`, which has none in its sort
              help: declare it with `operator left "<>" like "+";`, or give the rule another's with `at "…"`
        "#]],
    );
    check(
        r#"operator left "|>" below "||";"#,
        expect![[r#"
        warning[unused-operator] at "|>": no rule has the operator `|>`, so using it is an error
          help: add it to an alternative of `Expr`, as in `Binary |= left: Expr operator: "|>" right: Expr;`
    "#]],
    );
}

#[test]
fn loops_that_consume_nothing() {
    check(
        r#"Statement |= &(Type Name) of: Type name: Name ";"; Type = Name | of: Type "*";"#,
        expect![[r#"
            error[left-cycle] at Type: `Type` can begin with itself, which a condition cannot follow
              help: spell out the tokens with a list, or name a sort in `parsed(…)`
        "#]],
    );
    check(
        r#"Statement |= "list" (Name?)* ";";"#,
        expect![[r#"
        error[empty-loop] at (Name?)*: `Statement` repeats something that can match no tokens
          help: make the repeated part match at least one token
    "#]],
    );
    check(
        r#"Statement |= "list" maybe+ ";"; maybe = Name*;"#,
        expect![[r#"
        error[empty-loop] at maybe+: `Statement` repeats something that can match no tokens
          help: make the repeated part match at least one token
    "#]],
    );
    check(
        r#"Expr |= Again; Again = inner: Expr;"#,
        expect![[r#"
        error[left-cycle] at Again: `Again` can be itself and nothing more
          help: remove the alternative that only leads back to it
    "#]],
    );
    check(
        r#"Statement |= value: Name?;"#,
        expect![[r#"
        error[empty-form] at Statement: `Statement` can match no tokens, but is a form of a sort
          help: make it match at least one token, and put `?` where it is used
    "#]],
    );
    check(
        r#"sort A = b: B "x" | "a"; sort B = a: A "y" | "b"; Statement |= "go" A;"#,
        expect![[r#"
        error[left-cycle] at A: `A` begins with another sort that begins with it
          help: make one of them an alternative or a reading (`in`) of the other
    "#]],
    );
    check(
        r#"Statement |= "go" ahead; ahead = &ahead "x";"#,
        expect![[r#"
            error[left-cycle] at ahead: `ahead` can begin with itself, which a condition cannot follow
              help: spell out the tokens with a list, or name a sort in `parsed(…)`
        "#]],
    );
}

#[test]
fn slips_in_the_text() {
    check(
        r#"Print = "print" value: Expr ";"
Statement |= Print;"#,
        expect![[r#"
            error[missing-token] at : missing `;`
              help: NONE
        "#]],
    );
    check(
        r#"Plain = "again";"#,
        expect![[r#"
        error[duplicate-rule] at Plain: `Plain` is defined twice
          help: add alternatives with `|=`
    "#]],
    );
    check(
        r#"Statement -= Binary;"#,
        expect![[r#"
        error[unknown-alternative] at Binary: `Statement` has no such alternative to remove
          help: write the alternative as the base does, or take a rule or token out of every rule with `remove`
    "#]],
    );
    check(
        r#"Statement |= "x" type: Name;"#,
        expect![[r#"
        error[reserved-field] at type: Name: a field cannot be called `type`, which every node has in JSON
          help: choose another name, such as `type_`
    "#]],
    );
}

#[test]
fn the_notations_of_other_tools() {
    for (rule, advice) in [
        ("Expr |= 'nil';", "double quotes"),
        ("Id = Name /[a-z]+/;", "a class of tokens"),
        ("Expr |= [Name];", "`a?`"),
        ("Expr |= { Name };", "`a*`"),
        ("Expr |= items=Expr*;", "`items: "),
    ] {
        let found = Loader::new().diagnose("test.smalti", &format!("{BASE}{rule}"));
        assert!(found[0].help.as_ref().is_some_and(|help| help.contains(advice)), "{found:?}");
    }
}
