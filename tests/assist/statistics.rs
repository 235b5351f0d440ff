//! Counting, storing and using statistics.

use smalti::assist::{Assistant, Depth, Statistics, StatisticsError};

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
    assistant.complete(&parse, end, Depth::Simple).next[0].token.to_string()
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
}

#[test]
fn the_shipped_files_are_small_and_readable() {
    for name in ["javascript", "jsx", "typescript", "tsx", "json", "go"] {
        let path = format!("{}/assist/statistics/{name}.stats", env!("CARGO_MANIFEST_DIR"));
        let stored = std::fs::read_to_string(path).unwrap();
        assert!(stored.len() < 80_000 && stored.parse::<Statistics>().unwrap().tokens() > 10_000);
    }
}
