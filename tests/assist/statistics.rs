//! Counting, storing and using statistics.

use expect_test::expect;
use smalti::assist::{Assistant, CompletionOptions, Statistics, StatisticsError};

fn counted(language: &'static str, text: &str) -> Statistics {
    let language = crate::assistant(language).language();
    let mut statistics = Statistics::new(language);
    assert!(statistics.count(&language.parse(text)));
    statistics
}

fn likeliest(statistics: &Statistics, text: &str) -> String {
    let assistant =
        Assistant::new(crate::assistant("arith").language()).with_statistics(statistics);
    let (parse, end) = crate::at_cursor(&assistant, text);
    assistant.complete(&parse, end, &CompletionOptions::default()).next[0].token.to_string()
}

#[test]
fn they_decide_the_ranking() {
    assert_eq!(likeliest(&counted("arith", &format!("{}1", "1 + ".repeat(50))), "2 "), "+");
    assert_eq!(likeliest(&counted("arith", &format!("{}1", "1 - ".repeat(50))), "2 "), "-");
    // Tokens are matched by spelling.
    assert_eq!(likeliest(&counted("toy", &format!("{}1", "1 - ".repeat(50))), "2 "), "-");
}

#[test]
fn they_are_stored_whole_and_hold_nothing_private() {
    let mut statistics =
        counted("toy", &"let secret = f(\"password\", 1234567); // key\n".repeat(9));
    statistics.prune(30);
    let stored = statistics.to_string();
    assert!(!["secret", "password", "1234567", "key"].iter().any(|word| stored.contains(word)));
    assert_eq!(
        stored.lines().filter(|line| line.contains('|') && !line.starts_with('t')).count(),
        30
    );
    assert_eq!(stored.replace('\n', "\r\n").parse(), Ok(statistics));
}

#[test]
fn a_file_of_version_1_stays_readable() {
    let stored = "smalti-statistics 1\ntoken Number\ntoken \"+\"\ntoken \"-\"\n\
        k|0 0 100 1 50 2 50\nk 0|3 1 1 2 90\nl 2|0 1 50\nend\n";
    assert_eq!(likeliest(&stored.parse().unwrap(), "2 "), "-");
}

/// Stored files depend on all of this: the names of the kinds, and what each place of a context
/// means. A change to it needs a new version, and not a new snapshot.
#[test]
fn what_version_1_counts_stays_the_same() {
    let stored = counted("javascript", "if (1) {\n  x = [a]\n    .b\n}\n").to_string();
    let kinds = Vec::from_iter(stored.lines().filter_map(|line| line.strip_prefix("token ")));
    let spell = |line: &str| {
        let (context, counts) = line.split_once('|').filter(|_| !line.starts_with("token"))?;
        let (tag, context) = context.split_once(' ')?;
        let kind = |index: &str| kinds[index.parse::<usize>().unwrap()];
        let feature = |(at, index)| if (tag, at) == ("l", 3) { index } else { kind(index) };
        let context = Vec::from_iter(context.split(' ').enumerate().map(feature));
        let outcome = counts.split(' ').nth(1)?;
        let outcome = if tag == "k" { kind(outcome) } else { outcome };
        (context.len() == 6).then(|| format!("{tag} {} | {outcome}\n", context.join(" ")))
    };
    let mut longest = Vec::from_iter(stored.lines().filter_map(spell));
    longest.sort();
    expect![[r#"
        k "(" "if" "(" "if" End End | Number
        k ")" "if" End End End End | "{"
        k "." "]" "{" "if" "=" Name | Name
        k "=" Name "{" "if" "{" ")" | "["
        k "[" "=" "]" "=" Name "{" | Name
        k "]" "=" "{" "if" Name "{" | "."
        k "if" End End End End End | "("
        k "{" ")" "{" "if" "if" End | Name
        k "}" ")" End End "if" End | End
        k End End End End End End | "if"
        k Name "." "{" "if" "]" "=" | "}"
        k Name "[" "]" "=" "=" Name | "]"
        k Name "{" "{" "if" ")" "if" | "="
        k Number "(" "(" "if" "if" End | ")"
        l "(" "if" End 2 End End | 1
        l ")" Number "(" 0 "if" "(" | 0
        l "." "]" "{" 2 "if" "=" | 3
        l "=" Name "{" 2 "if" "{" | 1
        l "[" "=" "{" 2 "if" Name | 1
        l "]" Name "]" 0 "=" "[" | 0
        l "if" End End 0 End End | 2
        l "{" ")" End 2 End "if" | 1
        l "}" Name "{" 3 "if" "." | 2
        l End "}" End 2 End ")" | 2
        l Name "." "{" 3 "if" "]" | 0
        l Name "[" "]" 0 "=" "=" | 0
        l Name "{" "{" 0 "if" ")" | 2
        l Number "(" "(" 0 "if" "if" | 0
    "#]]
    .assert_eq(&longest.concat());
    expect!["End Unknown Name Number String Regex TemplateText TemplateOpen TemplateClose HoleOpen HoleClose"].assert_eq(&kinds[..11].join(" "));
}

#[test]
fn a_bad_file_is_refused() {
    let read = |text: &str| text.parse::<Statistics>().unwrap_err();
    assert_eq!(read("let a = 1;"), StatisticsError::NotStatistics);
    assert_eq!(read("smalti-statistics 2\nend\n"), StatisticsError::Version(2));
    assert_eq!(read("smalti-statistics 1\ntoken Name\n"), StatisticsError::CutShort);
    assert_eq!(
        read("smalti-statistics 1\ntoken Name\nk|0 7 1\nend\n"),
        StatisticsError::Damaged(3)
    );
    assert_eq!(read(&"smalti-statistics 1\nend\n\n".repeat(2)), StatisticsError::Damaged(4));
    assert_eq!(
        read("smalti-statistics 1\ntoken Name\nk|0 0 1\ntoken Number\nend\n"),
        StatisticsError::Damaged(4)
    );
}

#[test]
fn the_shipped_files_are_small_and_readable() {
    for name in ["javascript", "jsx", "typescript", "tsx", "json", "go"] {
        let path = format!("{}/languages/{name}/{name}.stats", env!("CARGO_MANIFEST_DIR"));
        let stored = std::fs::read_to_string(path).unwrap();
        assert!(
            stored.len() < 80_000 && stored.parse::<Statistics>().unwrap().token_count() > 10_000
        );
    }
}
