//! The report as a page that needs no other file and runs no script.

use std::cmp::Reverse;
use std::fmt::{self, Write};

use smalti_lexer::TextRange;

use super::text::{SHOWN, count, percent};
use super::{Escape, Heat, LineHeat, Report};
use crate::lines::Lines;

/// The most samples that get a heat map. Those with the most uncontained slips come first.
const MAX_MAPS: usize = 100;
/// A longer sample shows only the lines near a slip.
const WHOLE_LINES: usize = 600;
const CONTEXT_LINES: usize = 2;
/// The most characters shown before, inside and after a line's mark.
const MAX_RUN: usize = 240;

const HEAD: &str = concat!(
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" ",
    "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n",
    "<title>Resilience report</title>\n<style>\n",
    include_str!("page.css"),
    "</style>\n<h1>Resilience report</h1>\n",
    "<p>A slip is <em>contained</em> if every node that reaches outside its line keeps its type and ",
    "extent. Shares are of the slips that made the text invalid. Spread is how far the others ",
    "reached.</p>\n",
);

const LEGEND: &str = concat!(
    "<h3>Heat map</h3>\n<p>Lines are coloured by the slips made in them: ",
    "<span class=\"key h0\">all contained</span> <span class=\"key h1\">up to a third escaped</span> ",
    "<span class=\"key h2\">up to two thirds</span> <span class=\"key h3\">more</span>. ",
    "The margin counts escaped and invalid slips, and the line’s <mark>worst slip</mark> is marked.</p>\n",
);

impl Report {
    /// One HTML page for `reports`, with a heat map over each sample's source.
    pub fn to_html(reports: &[Report]) -> String {
        let mut page = String::from(HEAD);
        // Writing to a string cannot fail.
        _ = reports.iter().enumerate().try_for_each(|(at, report)| report.section(&mut page, at));
        page + "</html>\n"
    }

    fn section(&self, out: &mut String, number: usize) -> fmt::Result {
        writeln!(out, "<h2>{} <small>{}</small></h2>", Text(&self.subject), self.headline())?;
        for violation in &self.violations {
            writeln!(out, "<pre class=\"broken\">{}</pre>", Text(&violation.to_string()))?;
        }
        if self.violations.is_empty() {
            out.push_str("<p>Every invariant held.</p>\n");
        }
        self.table(out)?;
        let mut maps: Vec<_> = self.samples.iter().filter(|heat| !heat.lines.is_empty()).collect();
        maps.sort_by_key(|heat| Reverse(heat.counts().0));
        let hidden = maps.drain(maps.len().min(MAX_MAPS)..).count();
        self.worst_cases(out, |escape| {
            let map = maps.iter().position(|heat| heat.sample.name == escape.sample)?;
            Some(format!("m{number}-{map}"))
        })?;
        out.push_str(LEGEND);
        for (at, heat) in maps.iter().enumerate() {
            heat.map(out, &format!("m{number}-{at}"), at < 3)?;
        }
        if hidden > 0 {
            writeln!(
                out,
                "<p>Not shown: {} with fewer escapes.</p>",
                count(hidden as u64, "sample")
            )?;
        }
        (self.unmeasured()).try_for_each(|name| {
            writeln!(out, "<p>Not measured, as it had errors: {}</p>", Text(name))
        })
    }

    /// `map` gives the id of the heat map that shows a case, if one does.
    fn worst_cases(
        &self,
        out: &mut String,
        map: impl Fn(&Escape) -> Option<String>,
    ) -> fmt::Result {
        let (first, rest) = self.worst.split_at(self.worst.len().min(SHOWN));
        let groups = [
            (first, "<h3>Worst cases</h3>\n", ""),
            (rest, "<details><summary>More</summary>\n", "</details>\n"),
        ];
        for (cases, open, close) in groups.into_iter().filter(|(cases, ..)| !cases.is_empty()) {
            out.push_str(open);
            cases.iter().try_for_each(|escape| worst_case(out, escape, map(escape)))?;
            out.push_str(close);
        }
        Ok(())
    }

    fn table(&self, out: &mut String) -> fmt::Result {
        out.push_str("<table>\n");
        for (at, row) in self.rows().iter().enumerate() {
            let tag = if at == 0 { "th" } else { "td" };
            out.push_str("<tr>");
            for cell in row {
                let bar = cell.ends_with('%').then(|| format!(" style=\"--share:{cell}\""));
                write!(out, "<{tag}{}>{cell}</{tag}>", bar.unwrap_or_default())?;
            }
            out.push_str("</tr>\n");
        }
        out.write_str("</table>\n")
    }
}

fn worst_case(out: &mut String, escape: &Escape, map: Option<String>) -> fmt::Result {
    let (line, [before, after]) = (escape.line, &escape.excerpts);
    let link = map.map(|map| format!(" href=\"#{map}-{line}\"")).unwrap_or_default();
    write!(out, "<div class=\"case\"><a{link}>{}:{line}</a> ", Text(&escape.sample))?;
    write!(out, "{}<pre><del>{}</del>", Text(&escape.summary()), Text(before))?;
    writeln!(out, "<ins>{}</ins></pre></div>", Text(after))
}

impl Heat {
    /// How many slips escaped, and how many were invalid.
    fn counts(&self) -> (u64, u64) {
        self.lines.values().fold((0, 0), |sum, line| (sum.0 + line.escaped, sum.1 + line.invalid))
    }

    fn map(&self, out: &mut String, id: &str, is_open: bool) -> fmt::Result {
        let ((escaped, invalid), text) = (self.counts(), &self.sample.text);
        let open = if is_open { " open" } else { "" };
        write!(out, "<details{open}><summary>{} <small>", Text(&self.sample.name))?;
        write!(
            out,
            "{} of {} contained",
            percent(invalid - escaped, invalid),
            count(invalid, "slip")
        )?;
        out.push_str("</small></summary><div class=\"source\">\n");
        let (lines, mut skipping) = (Lines::new(text), false);
        for (index, &range) in lines.all().iter().enumerate() {
            let near = index.saturating_sub(CONTEXT_LINES)..=index + CONTEXT_LINES;
            let is_shown =
                lines.all().len() <= WHOLE_LINES || self.lines.range(near).next().is_some();
            if is_shown {
                let heat = self.lines.get(&index);
                open_line(out, id, index + 1, heat)?;
                write_code(out, text, range, heat.and_then(|heat| heat.worst.as_ref()))?;
            } else if !skipping {
                out.push_str("<div><i>⋮</i></div>\n");
            }
            skipping = !is_shown;
        }
        out.write_str("</div></details>\n")
    }
}

fn open_line(out: &mut String, map: &str, number: usize, heat: Option<&LineHeat>) -> fmt::Result {
    let Some(LineHeat { invalid, escaped, .. }) = heat else {
        return write!(out, "<div><i>{number}</i><b></b>");
    };
    let level = (3 * escaped).div_ceil(*invalid);
    write!(
        out,
        "<div id=\"{map}-{number}\" class=\"h{level}\"><i>{number}</i><b>{escaped}/{invalid}</b>"
    )
}

fn write_code(
    out: &mut String,
    text: &str,
    line: TextRange,
    worst: Option<&Escape>,
) -> fmt::Result {
    let Some((escape, mark)) =
        worst.and_then(|worst| Some((worst, line.intersect(worst.edit.range)?)))
    else {
        return writeln!(out, "<code>{}</code></div>", Text(&clip(&text[line])));
    };
    let before = &text[TextRange::new(line.start(), mark.start())];
    let cut = before.char_indices().nth_back(MAX_RUN).map_or(0, |(at, _)| at);
    write!(out, "<code>{}{}", if cut > 0 { "…" } else { "" }, Text(&before[cut..]))?;
    write!(
        out,
        "<mark title=\"{}\">{}</mark>",
        Text(&escape.excerpts[1]),
        Text(&clip(&text[mark]))
    )?;
    write!(out, "{}</code>", Text(&clip(&text[TextRange::new(mark.end(), line.end())])))?;
    writeln!(out, "<small>{}</small></div>", Text(&escape.summary()))
}

fn clip(text: &str) -> String {
    text.char_indices().nth(MAX_RUN).map_or(text.into(), |(at, _)| format!("{}…", &text[..at]))
}

/// Text that stays text, in an element or a quoted attribute.
struct Text<'a>(&'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\'' => out.write_str("&#39;"),
            '\n' | '\t' => out.write_char(character),
            _ if character.is_control() => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}
