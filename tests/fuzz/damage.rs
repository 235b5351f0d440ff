//! The measure of damage and its reports, on parsers whose recovery is known.

use expect_test::expect;
use smalti::fuzz::{Harness, Mutation, Outcome, Report, Sample, Subject, TemperTable};

/// Takes each line with no brace for a call, and finds fault with any that does not end with `);`.
enum Lines {
    GoesOn,
    GivesUp,
    SaysNothing,
}

impl Subject for Lines {
    fn name(&self) -> &str {
        "lines"
    }

    fn parse(&self, text: &str) -> Outcome {
        let (mut outcome, mut end) = (Outcome::default(), 0);
        for line in text.split_inclusive('\n') {
            let (start, call) = (end + line.len() - line.trim_start().len(), line.trim());
            end += line.len();
            match self {
                _ if call.is_empty() || call.contains(['{', '}']) => {}
                _ if call.ends_with(");") => {
                    outcome.add_node("Call", start..start + call.len() - 1)
                }
                Lines::GoesOn => outcome.add_error(start..start),
                Lines::GivesUp => {
                    outcome.add_error(start..start);
                    break;
                }
                Lines::SaysNothing => {}
            }
        }
        outcome
    }
}

const CALLS: &str = "a();\nb(1);\nc();\nd();\n";

fn harness(subject: &Lines) -> Harness<'_> {
    Harness::new(smalti::toy()).with_subject(subject).with_mutations(&[Mutation::CloserDropped])
}

#[test]
fn a_parser_that_goes_on_contains_every_slip() {
    let all = harness(&Lines::GoesOn).with_mutations(Mutation::ALL).with_cases(u64::MAX);
    let total = all.run(&[Sample::new("calls", CALLS)]).total();
    assert!(total.invalid > 100 && total.invalid < total.cases, "{total:?}");
    assert_eq!((total.contained_share(), total.spread(50)), (Some(1.0), None));
}

#[test]
fn a_parser_that_gives_up_loses_the_lines_below() {
    let samples = [Sample::new("calls", CALLS), Sample::new("broken", "e()")];
    let report = harness(&Lines::GivesUp).run(&samples);
    expect![[r#"
        lines: 5 slips in 2 samples, seed 1

        mutation        cases  invalid  one error  contained  median spread   widest
        closer-dropped      5        4     100.0%      25.0%        2 lines  3 lines
        all                 5        4     100.0%      25.0%        2 lines  3 lines

        Worst cases:
        calls:1: closer-dropped: 3 nodes lost, up to 3 lines away (Call)
          - a();
          + a(;
        calls:2: closer-dropped: 2 nodes lost, up to 2 lines away (Call)
          - b(1);
          + b(1;
        calls:3: closer-dropped: 1 node lost, up to 1 line away (Call)
          - c();
          + c(;

        Damage was not measured in 1 sample that had errors: broken

        Every invariant held.
    "#]]
    .assert_eq(&report.to_string());
    expect![[r#"{"causes":[],"coverage":null,"mutations":{"closer-dropped":{"cases":5,"contained":1,"invalid":4,"median_spread":2,"noticed":null,"one_error":4,"widest_spread":3}},"programs":{},"samples":2,"seed":1,"stopped":false,"subject":"lines","total":{"cases":5,"contained":1,"invalid":4,"median_spread":2,"noticed":null,"one_error":4,"widest_spread":3},"unanswered":0,"unmeasured":[{"sample":"broken"}],"unnoticed":[],"violations":[],"worst":[{"edit":{"end":3,"start":2,"text":""},"farthest":"Call","line":1,"lost_nodes":3,"mutation":"closer-dropped","sample":"calls","spread":3},{"edit":{"end":9,"start":8,"text":""},"farthest":"Call","line":2,"lost_nodes":2,"mutation":"closer-dropped","sample":"calls","spread":2},{"edit":{"end":14,"start":13,"text":""},"farthest":"Call","line":3,"lost_nodes":1,"mutation":"closer-dropped","sample":"calls","spread":1}]}"#]].assert_eq(&report.to_json());
}

#[test]
fn only_a_judge_shows_slips_that_go_unnoticed() {
    let (samples, harness) = ([Sample::new("calls", CALLS)], harness(&Lines::SaysNothing));
    assert_eq!(harness.run(&samples).total().contained_share(), None);
    let report = harness.with_judge(|text| smalti::toy().parse(text).is_valid()).run(&samples);
    assert_eq!((report.total().invalid, report.total().noticed), (4, 0));
    assert_eq!(report.unnoticed()[1].to_string(), "calls:2: closer-dropped: b(1;");
    let json: serde_json::Value = serde_json::from_str(&report.to_json()).unwrap();
    expect![[r#"{"edit":{"end":9,"start":8,"text":""},"line":2,"mutation":"closer-dropped","sample":"calls"}"#]].assert_eq(&json["unnoticed"][1].to_string());
}

#[test]
fn a_report_depends_on_the_seed_and_not_on_the_threads() {
    let samples = [Sample::new("calls", CALLS), Sample::new("more", CALLS.repeat(5))];
    let harness = harness(&Lines::GivesUp).with_mutations(Mutation::ALL).with_cases(200);
    let run = |seed, threads| harness.clone().with_seed(seed).with_threads(threads).run(&samples);
    assert_eq!(run(1, 1), run(1, 4));
    assert_ne!(run(1, 1).total(), run(2, 1).total());
}

#[test]
fn progress_counts_up_to_its_total() {
    let seen = std::sync::Mutex::new(Vec::new());
    let progress = |done, total| seen.lock().unwrap().push((done, total));
    harness(&Lines::GoesOn)
        .with_cases(2)
        .with_progress(progress)
        .run(&[Sample::new("calls", CALLS)]);
    assert_eq!(*seen.lock().unwrap(), [(1, 3), (2, 3), (3, 3)]);
}

#[test]
fn the_page_shows_heat_and_keeps_source_as_text() {
    let sample = Sample::new("<b>.toy", "a('</code><script>&\"');\nb();\n");
    let page = Report::to_html(&[harness(&Lines::GivesUp).run(&[sample])]);
    assert!(!page.contains("<script") && !page.contains("<b>.toy") && !page.contains("http:"));
    let map = &page[page.find("<details").unwrap()..];
    expect![[r#"
        <details open><summary>&lt;b&gt;.toy <small>50.0% of 2 slips contained</small></summary><div class="source">
        <div id="m0-0-1" class="h3"><i>1</i><b>1/1</b><code>a(&#39;&lt;/code&gt;&lt;script&gt;&amp;&quot;&#39;<mark title="a(&#39;&lt;/code&gt;&lt;script&gt;&amp;&quot;&#39;;">)</mark>;</code><small>closer-dropped: 1 node lost, up to 1 line away (Call)</small></div>
        <div id="m0-0-2" class="h0"><i>2</i><b>0/1</b><code>b();</code></div>
        <div><i>3</i><b></b><code></code></div>
        </div></details>
        </html>
    "#]].assert_eq(map);
}

#[test]
fn tempers_table_counts_the_calls_that_are_left() {
    let table = TemperTable::measure(&Lines::GivesUp).unwrap();
    // Of the 66 removals, 45 leave `);` and one leaves nothing.
    assert_eq!((table.cases(), table.survivals(), table.errors()), (66, [66, 66, 46, 46], 20));
    expect![[r#"
        lines: every substring of `f(a/2*'3');` removed

        removals  outer before  inner before  inner after  outer after  error
        46                 yes           yes          yes          yes     no
        20                 yes           yes           no           no    yes
        all 66          100.0%        100.0%        69.6%        69.6%  30.3%
    "#]]
    .assert_eq(&table.to_string());
}
