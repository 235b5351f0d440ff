//! Tells one fault from another by what a parser says.
//!
//! A message holds much that belongs to the input and not to the fault: places, names and quoted
//! source. What is left without them is the same for every input that shows the fault.

/// Words that mark the line in which a program says what went wrong.
const ALARMS: [&str; 7] = ["error", "panic", "assert", "exception", "fatal", "fault", "overflow"];
/// How Python, Node, Java, and Go with Rust and the sanitizers say that the stack is full.
const OVERFLOWS: [&str; 5] = [
    "RecursionError",
    "Maximum call stack",
    "StackOverflowError",
    "stack overflow",
    "stack-overflow",
];
/// The most words of a message that count. Its kind comes first, and its details later.
const WORDS: usize = 8;
/// The most characters of a headline.
const HEADLINE: usize = 200;

/// The line of `output` that says what went wrong with `input`, or nothing.
///
/// Compilers and stack traces also print source lines, which are indented or are part of the input.
pub(crate) fn headline(output: &str, input: &str) -> String {
    let is_own = |line: &&str| {
        line.starts_with(|first: char| !first.is_whitespace()) && !input.contains(line.trim_end())
    };
    let is_alarm = |line: &&str| ALARMS.iter().any(|alarm| line.to_lowercase().contains(alarm));
    let mut lines = output.lines().filter(is_own);
    let found = lines.clone().find(is_alarm).or_else(|| lines.next()).unwrap_or_default();
    let shown = found.trim_end().chars().filter(|character| !character.is_control());
    shown.take(HEADLINE).collect()
}

/// `message` without its details: `a.go:3:7: expected operand, found ')'` gives `expected operand`.
pub(crate) fn gist(message: &str) -> String {
    let (mut plain, mut closer) = (String::new(), None);
    for character in message.chars() {
        match (closer, character) {
            (Some(awaited), _) => closer = (awaited != character).then_some(awaited),
            (None, ',') => break,
            // An apostrophe inside a word opens nothing.
            (None, '\'') if plain.ends_with(char::is_alphabetic) => plain.push(character),
            (None, '\'' | '"' | '`') => closer = Some(character),
            (None, '‘') => closer = Some('’'),
            (None, _) => plain.push(character),
        }
    }
    let is_general = |word: &&str| {
        word.contains(char::is_alphabetic)
            && !word
                .contains(|character: char| character.is_ascii_digit() || "/<>".contains(character))
    };
    plain.split_whitespace().filter(is_general).take(WORDS).collect::<Vec<_>>().join(" ")
}

/// Whether `output` tells of a full stack. Where that happens to show says nothing of the fault.
pub(crate) fn is_overflow(output: &str, input: &str) -> bool {
    OVERFLOWS.iter().any(|words| output.contains(words) && !input.contains(words))
}

/// The place in a program's own source where it crashed, such as `lexer.c:40`, if `output` names one.
/// `case_file` is the name of the input, whose places do not count.
pub(crate) fn location(output: &str, case_file: &str) -> Option<String> {
    let file_name = |path: &str| path.rsplit(['/', '\\']).next().map(String::from);
    // Python lists the innermost call last.
    let traceback = output.lines().rev().find_map(|line| {
        let (path, rest) = line.trim_start().strip_prefix("File \"")?.split_once("\", line ")?;
        Some((file_name(path)?, number(rest)?)).filter(|(file, _)| file != case_file)
    });
    let usual = || {
        output.split([' ', '\t', '\n', '(']).find_map(|word| {
            let name = file_name(word)?;
            let (file, rest) = name.split_once(':')?;
            let is_source = file.rsplit_once('.')?.1.starts_with(char::is_alphabetic);
            (is_source && file != case_file).then_some((file.to_owned(), number(rest)?))
        })
    };
    traceback.or_else(usual).map(|(file, line)| format!("{file}:{line}"))
}

/// The number that `text` begins with.
fn number(text: &str) -> Option<u32> {
    text.split(|character: char| !character.is_ascii_digit()).next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(output: &str, input: &str, cause: &str, place: Option<&str>) {
        assert_eq!(gist(&headline(output, input)), cause);
        assert_eq!(location(output, "case.x").as_deref(), place);
    }

    #[test]
    fn what_belongs_to_the_input_is_left_out() {
        check("case.x:3:7: expected operand, found ')'\n", "f(+)", "expected operand", None);
        let node = "case.x:1\nerror(;\n      ^\n\nSyntaxError: Unexpected token ';'\n";
        check(node, "error(;", "SyntaxError: Unexpected token", None);
        check("can't read `a, b` at 12\n", "a, b", "can't read at", None);
    }

    #[test]
    fn a_crash_keeps_its_place_in_the_parser() {
        let python = "Traceback (most recent call last):\n  File \"/p/main.py\", line 9, in f\n    \
            raise KeyError(a)\n  File \"/p/lex.py\", line 4, in g\nKeyError: 'total'\n";
        check(python, "total", "KeyError:", Some("lex.py:4"));
        let c = "p: src/parse.c:40: term: Assertion `depth > 0' failed.\n";
        check(c, "(", "p: term: Assertion", Some("parse.c:40"));
    }
}
