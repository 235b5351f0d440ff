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

#[test]
fn java() {
    let text = r#"class A { enum E {A,B;int x;} @Override public void f(@X int a){
        items.forEach(x->{g(x);}); int y=switch(a){case 1,2->3;default->{yield 4;}}; switch(a){case
        1:f();break;default:g();} try(var a=b();var c=d()){x();}catch(A|B e){}finally{} int[][] z=new
        int[3][]; Runnable r=A::new; out: for(int i:xs)if(x instanceof P(int q)&&!b)continue out; do i++;
        while(i<3); this.<T>f(); } }"#;
    expect![[r#"
        class A {
            enum E {
                A,
                B;
                int x;
            }
            @Override
            public void f(@X int a) {
                items.forEach(x -> {
                    g(x);
                });
                int y = switch (a) {
                    case 1, 2 -> 3;
                    default -> {
                        yield 4;
                    }
                };
                switch (a) {
                    case 1:
                        f();
                        break;
                    default:
                        g();
                }
                try (var a = b(); var c = d()) {
                    x();
                } catch (A | B e) {} finally {}
                int[][] z = new int[3][];
                Runnable r = A::new;
                out: for (int i : xs) if (x instanceof P(int q) && !b) continue out;
                do i++;
                while (i < 3);
                this.<T>f();
            }
        }
    "#]]
    .assert_eq(&formatted(smalti::java(), 80, text));
}

#[test]
fn rust() {
    let text = r#"#![no_std] use a::{b,c::*}; #[derive(Debug)] pub(crate) struct
        P<'a,T:?Sized+A>where T:B{#[x] a:&'a mut [u8;4],b:*const T} enum E{A(u8),B{x:i32}} fn
        f(x:fn(u8)->u8,y:impl Fn()->u8)->!{let Some(a)=b else{return}; let c=||1; 'o:for i in 0..n{if
        a{-1}else{*p}; match x{A|B=>{f()} C{x,..} if x>1=>g(&mut x,v[1..]),_=>(),}}
        unsafe{x.y::<u8>().await?}; let v=vec![1,2]; let t=(1,); x as u8; items.each(|x|{a();b();});
        Ok(P{a,b:1})}"#;
    expect![[r#"
        #![no_std]
        use a::{b, c::*};
        #[derive(Debug)]
        pub(crate) struct P<'a, T: ?Sized + A> where T: B {
            #[x]
            a: &'a mut [u8; 4],
            b: *const T,
        }
        enum E {
            A(u8),
            B { x: i32 },
        }
        fn f(x: fn(u8) -> u8, y: impl Fn() -> u8) -> ! {
            let Some(a) = b else {
                return
            };
            let c = || 1;
            'o: for i in 0..n {
                if a {
                    -1
                } else {
                    *p
                };
                match x {
                    A | B => {
                        f()
                    }
                    C { x, .. } if x > 1 => g(&mut x, v[1..]),
                    _ => (),
                }
            }
            unsafe {
                x.y::<u8>().await?
            };
            let v = vec![1,2];
            let t = (1,);
            x as u8;
            items.each(|x| {
                a();
                b();
            });
            Ok(P { a, b: 1 })
        }
    "#]]
    .assert_eq(&formatted(smalti::rust(), 80, text));
}

#[test]
fn c() {
    let text = r#"#include <a.h>
typedef struct p{int x:3,*y;char n[4];}p; enum e{A=1,B}; static int(*f)(void*,int); int main(int c,char**v){
#if X
int*p=(int*)malloc(sizeof(int)*2);
#endif
for(;;){p->x=-*p;if(a)goto out;else if(b)f(&c);} out:return sizeof x?1:0;}"#;
    expect![[r#"
        #include <a.h>
        typedef struct p {
            int x: 3, *y;
            char n[4];
        } p;
        enum e {
            A = 1,
            B
        };
        static int (*f)(void *, int);
        int main(int c, char **v) {
        #if X
            int *p = (int *)malloc(sizeof(int) * 2);
        #endif
            for (;;) {
                p->x = -*p;
                if (a) goto out;
                else if (b) f(&c);
            }
        out:
            return sizeof x ? 1 : 0;
        }
    "#]]
    .assert_eq(&formatted(smalti::c(), 80, text));
}
