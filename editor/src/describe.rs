//! Repairs as the entries of a menu.

use smalti_ast::Edit;

/// How many characters of context a repair's title has on each side.
const CONTEXT: usize = 16;

/// A title for `edits` of `text`, such as ``Insert `)` after `f(a` ``.
pub fn describe(text: &str, edits: &[Edit]) -> String {
    let phrases: Vec<String> = edits.iter().filter_map(|edit| phrase(text, edit)).collect();
    let mut title = phrases.join(", ");
    title.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
    title
}

fn phrase(text: &str, edit: &Edit) -> Option<String> {
    let (before, rest) = text.split_at_checked(edit.range.start().into())?;
    let (old, after) = rest.split_at_checked(edit.range.len().into())?;
    let head = |text: &str| {
        let line = text.trim().lines().next().unwrap_or_default();
        line.chars().take(CONTEXT).collect::<String>().trim_end().to_string()
    };
    let line_before = before.rsplit(['\n', '\r']).next().unwrap_or_default().trim();
    let place = match tail(line_before) {
        "" if !head(after).is_empty() && !after.starts_with(['\n', '\r']) => {
            format!(" before `{}`", head(after))
        }
        "" if !before.trim_end().is_empty() => " on a line of its own".into(),
        "" => String::new(),
        tail => format!(" after `{tail}`"),
    };
    Some(match (head(old).as_str(), head(&edit.text).as_str()) {
        ("", "") => format!("change the spacing{place}"),
        ("", new) => format!("insert `{new}`{place}"),
        (old, "") => format!("delete `{old}`{place}"),
        (old, new) => format!("replace `{old}` with `{new}`{place}"),
    })
}

/// The end of `line`, from the start of a word if one is in reach.
fn tail(line: &str) -> &str {
    match line.char_indices().nth_back(CONTEXT) {
        Some((at, _)) => {
            line[at..].split_once(' ').map_or(&line[at..], |(_, rest)| rest.trim_start())
        }
        None => line,
    }
}
