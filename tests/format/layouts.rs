//! What each shape is laid out as.

use expect_test::expect;
use smalti::{Language, go, javascript, json, jsx, typescript};

use crate::formatted;

#[test]
fn a_new_language_needs_no_declarations() {
    let definition =
        include_str!("../../cli/author/template/definition.smalti.in").replace("@name@", "fresh");
    let sample = include_str!("../../cli/author/template/sample.in");
    assert!(!definition.contains("layout"));
    let squeezed = sample.lines().map(|line| match line.starts_with("//") || line.is_empty() {
        true => format!("\n{line}\n"),
        false => line.trim().replace(" = ", "=").replace(", ", " ,").replace(" {", "{"),
    });
    assert_eq!(
        formatted(&Language::new(&definition).unwrap(), 80, &squeezed.collect::<String>()),
        sample
    );
}

#[test]
fn the_definition_in_the_docs_is_true() {
    let page = include_str!("../../docs/format.md");
    let text = page.split("```smalti\n").nth(1).unwrap().split("```").next().unwrap();
    let example: String =
        text.lines().filter_map(|it| Some(it.strip_prefix("// ")?.to_owned() + "\n")).collect();
    let (input, expected) = example.split_once(" ⇒\n").unwrap();
    assert_eq!(formatted(&Language::new(text).unwrap(), 80, input), expected);
}

#[test]
fn lists_operators_and_chains_break_all_or_none() {
    let text = "call(first, second); call(argumentNumberOne, argumentNumberTwo)
        total = priceOfGoods * quantity + shipping - discount
        if (isReady && hasPermission || isForcedToRun) go(); else stop()
        label = count > 1 ? 'several things' : count ? 'one' : 'none'
        load(url).then(parse).then(x => x.items).catch(report)
        items.forEach(item => { use(item) })
        sizes = [100, 200, 300, 400, 500, 600, 700, 800, 900]
        function f(a, ...rest) { return aaaaaaaaaaaaaaaaaaaa && bbbbbbbbbbbbbbbbbbbbb }
        switch (a) { case 1: case 2: f(); break; default: { g() } }
        s = `a${ b+c }d`; n = - -n; for (;;);";
    expect![[r#"
        call(first, second);
        call(
          argumentNumberOne,
          argumentNumberTwo,
        );
        total =
          priceOfGoods * quantity +
          shipping -
          discount;
        if (
          isReady && hasPermission ||
          isForcedToRun
        )
          go();
        else stop();
        label =
          count > 1
            ? "several things"
            : count
              ? "one"
              : "none";
        load(url)
          .then(parse)
          .then((x) => x.items)
          .catch(report);
        items.forEach((item) => {
          use(item);
        });
        sizes = [
          100, 200, 300, 400, 500, 600, 700,
          800, 900,
        ];
        function f(a, ...rest) {
          return (
            aaaaaaaaaaaaaaaaaaaa &&
            bbbbbbbbbbbbbbbbbbbbb
          );
        }
        switch (a) {
          case 1:
          case 2:
            f();
            break;
          default: {
            g();
          }
        }
        s = `a${b + c}d`;
        n = - -n;
        for (;;);
    "#]]
    .assert_eq(&formatted(javascript(), 40, text));
}

#[test]
fn comments_stay_with_their_owners() {
    let text = "#!/usr/bin/env node\n\n\n/**\n      * Doc.\n      */\nf(a, // one\n b /* two */, /* three */ c\n// four\n)\n\n\nx = { // five\n}\nif (a) {}\n// six\nelse {} // seven\n// eight";
    expect![[r#"
        #!/usr/bin/env node

        /**
         * Doc.
         */
        f(
          a, // one
          b /* two */,
          /* three */ c,
          // four
        );

        x = { // five
        };
        if (a) {}
        // six
        else {} // seven
        // eight
    "#]]
    .assert_eq(&formatted(javascript(), 80, text));
}

#[test]
fn types() {
    let text = "type A = 'first choice' | 'second choice' | 'third choice'
        type B = { a?: 1, b(): void }; type C = { readonly [K in T]-?: Array<Array<K>> }
        function f<T extends U>(source?: T, other: number = 1): Promise<void> {}
        class D { constructor(private a: A, b: B) {} @x y!: number }";
    expect![[r#"
        type A =
          | "first choice"
          | "second choice"
          | "third choice";
        type B = { a?: 1, b(): void };
        type C = { readonly [K in T]-?: Array<Array<K>> };
        function f<T extends U>(
          source?: T,
          other: number = 1,
        ): Promise<void> {}
        class D {
          constructor(
            private a: A,
            b: B,
          ) {}
          @x y!: number;
        }
    "#]]
    .assert_eq(&formatted(typescript(), 50, text));
}

#[test]
fn markup_breaks_only_where_blanks_have_no_meaning() {
    let text = "x = <ul id='list' onClick={() => go(1)}><li>One two three four five six seven</li>{ rest }<b>a</b> <i /></ul>";
    expect![[r#"
        x = (
          <ul
            id="list"
            onClick={() => go(1)}
          >
            <li>
              One two three four five six
              seven
            </li>
            {rest}
            <b>a</b> <i />
          </ul>
        );
    "#]]
    .assert_eq(&formatted(jsx(), 36, text));
}

#[test]
fn data() {
    let text = r#"{"a":[1,2],"b":{
        "c":null},"rows":[{"x":1,"y":2},{"x":3,"y":4}]}"#;
    expect![[r#"
        {
          "a": [1, 2],
          "b": {
            "c": null
          },
          "rows": [
            { "x": 1, "y": 2 },
            { "x": 3, "y": 4 }
          ]
        }
    "#]]
    .assert_eq(&formatted(json(), 80, text));
}

#[test]
fn go_keeps_its_lines_and_aligns_columns() {
    let text = "package p\ntype T struct {\nA int // a\nLong  map [string] * T `tag`\n}\nfunc (t * T) F(a , b int) ( c chan <- int ) {\nloop:\nfor i:=range a [ 1 : b ] { g(a + b, a*b+i,\nT { A:1 }) }\nswitch {\ncase a&&\nb:\nreturn\n}\n}\n";
    expect![[r#"
        package p
        type T struct {
        	A    int           // a
        	Long map[string]*T `tag`
        }
        func (t *T) F(a, b int) (c chan<- int) {
        loop:
        	for i := range a[1:b] {
        		g(a+b, a*b+i,
        			T{A: 1})
        	}
        	switch {
        	case a &&
        		b:
        		return
        	}
        }
    "#]]
    .assert_eq(&formatted(go(), 20, text));
}

#[test]
fn definitions() {
    let text = "smalti 1;language a;\nA=x : B * by \",\" trailing kind=\"a\";\nB=\n|list(Name)\n|&( \"a\"|\"b\" )Name?;\nlist(x)=x+;\non A:scope,passes x;";
    expect![[r#"
        smalti 1;
        language a;
        A = x: B* by "," trailing kind="a";
        B =
          | list(Name)
          | &("a" | "b") Name?;
        list(x) = x+;
        on A: scope, passes x;
    "#]]
    .assert_eq(&formatted(smalti::definition_language(), 80, text));
}
