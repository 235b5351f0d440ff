//! Answers "why did my grammar do that?" for one token of a text.

use std::fmt;

use smalti_lexer::{Flags, TextRange, TextSize};
pub use smalti_opp::Outcome;
use smalti_opp::{PositionId, Symbol};

use crate::{LineIndex, Parse};

/// A form, with where its definition has it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct FormSource {
    /// What the cover tree calls its nodes.
    pub name: String,
    /// Its sort.
    pub sort: String,
    /// The alternative that spells it. A form that recovery or an `operator` setting makes has none.
    pub written: Option<Written>,
}

/// An alternative of a rule, in one of the files of a definition.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The path of the file, or the name of a bundled definition between `<` and `>`.
    pub file: String,
    /// Where it is in that file.
    pub range: TextRange,
    /// The line on which it begins, counted from 1.
    pub line: usize,
    /// The column at which it begins, counted from 1.
    pub column: usize,
    /// Its text.
    pub text: String,
}

/// How the parser chose the role of one token. It prints as `smalti explain` shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// Where the token is.
    pub range: TextRange,
    /// Its text.
    pub text: String,
    /// Its class, or its spelling if it has only one.
    pub kind: String,
    /// For each node that was open before it, innermost first, the forms that the node could still be.
    pub open: Vec<Vec<FormSource>>,
    /// The forms that have a place for it there, the winner first. It is empty if the token has no place.
    pub offers: Vec<(FormSource, Outcome)>,
}

impl Parse {
    /// Explains the token at `offset`, or the first after it.
    ///
    /// ```
    /// use smalti_language::explain::Outcome;
    ///
    /// let why = smalti_language::bundled::toy().parse("a * b + c").explain(6.into());
    /// let offers: Vec<_> = why.offers.iter().map(|(form, outcome)| (&*form.name, *outcome)).collect();
    /// assert_eq!(offers, [("Binary", Outcome::Won), ("Binary", Outcome::Precedence)]);
    /// ```
    pub fn explain(&self, offset: TextSize) -> Explanation {
        let (parser, tokens) = (self.language.parser(), self.cover().tokens());
        let is_wanted = |at: &usize| offset < tokens[*at].end && !tokens[*at].range().is_empty();
        let at = (0..tokens.len()).find(is_wanted).unwrap_or(tokens.len() - 1);
        let skipped = self.cover().unmolded().iter().find(|token| offset < token.end);
        let skipped = skipped.filter(|token| token.start < tokens[at].start);
        let token = skipped.unwrap_or(&tokens[at]);
        let admits = |edge, form| self.language.lowering().admits(edge, form);
        let contest = parser.table().contest(self.cover(), at, &admits);
        let (open, offers) = contest.map(|it| (it.open, it.offers)).unwrap_or_default();
        let has_place = skipped.is_none() && !token.is(Flags::OWED);
        let offers = offers.iter().filter(|_| has_place);
        let forms = |positions: &Vec<PositionId>| {
            distinct(positions.iter().filter_map(|&it| self.source(it)))
        };
        Explanation {
            range: token.range(),
            text: self.text()[token.range()].into(),
            kind: parser.lexer().vocabulary().text(token.kind).into(),
            open: open.iter().map(forms).filter(|forms| !forms.is_empty()).collect(),
            offers: distinct(offers.filter_map(|it| Some((self.source(it.tile)?, it.outcome)))),
        }
    }

    fn source(&self, position: PositionId) -> Option<FormSource> {
        let (grammar, sources) =
            (self.language.parser().table().grammar(), &self.language.tables.sources);
        let at = &grammar.positions[position.index()];
        let form = &grammar.forms[at.form.filter(|_| at.symbol != Symbol::End)?.index()];
        let spans = self.language.schema().alternatives_at(position);
        let spans = spans.filter_map(|(rule, at)| sources.alternatives.get(rule.index())?.get(at));
        let written = spans.last().map(|span| {
            let (file, text) = &sources.files[span.file];
            let (line, column) = LineIndex::new(text).line_and_column(span.range.start());
            let text = text[std::ops::Range::<usize>::from(span.range)].into();
            Written { file: file.to_string(), range: span.range, line, column, text }
        });
        let sort = grammar.sorts[form.sort.index()].name.to_string();
        Some(FormSource { name: form.name.to_string(), sort, written })
    }
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut all = Vec::new();
    for item in items {
        if !all.contains(&item) {
            all.push(item);
        }
    }
    all
}

/// What `outcome` means, as the end of a sentence about a form.
pub fn reason(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Won => "took it",
        Outcome::Followed => {
            "began alike and was followed too, until later tokens, a reading or the order of alternatives decided"
        }
        Outcome::ConditionFailed => "lost, because its condition does not hold",
        Outcome::RivalCondition => "lost, because the winner's condition `&…` holds",
        Outcome::Precedence => "lost by precedence",
        Outcome::Awaited => {
            "lost, because a form that waits for a token gets it before an operator does"
        }
        Outcome::InnerFirst => "lost, because a form inside it takes as much as it can",
        Outcome::NextToken => "lost, because the next token does not fit it",
        _ => {
            "lost, because a token goes before a slot, and an earlier alternative before a later one"
        }
    }
}

/// How many open nodes are shown, and how many characters of an alternative.
const SHOWN_NODES: usize = 8;
const SHOWN_CHARACTERS: usize = 90;

impl fmt::Display for FormSource {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(Written { file, line, column, .. }) = &self.written else {
            return out.write_str(&self.name);
        };
        write!(out, "{} at {file}:{line}:{column}", self.name)
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.text.lines().next(), self.text == self.kind) {
            (None, _) => writeln!(out, "This is the end of the text.")?,
            (Some(text), true) => writeln!(out, "The token is `{text}`.")?,
            (Some(text), false) => {
                writeln!(out, "The token is `{text}`, of the class {}.", self.kind)?
            }
        }
        if !self.open.is_empty() {
            writeln!(out, "\nOpen before it, innermost first:")?;
        }
        for forms in self.open.iter().take(SHOWN_NODES) {
            let forms: Vec<String> = forms.iter().map(FormSource::to_string).collect();
            writeln!(out, "  {}", forms.join("\n    or "))?;
        }
        if self.open.len() > SHOWN_NODES {
            writeln!(out, "  and {} more", self.open.len() - SHOWN_NODES)?;
        }
        match self.offers.len() {
            0 => writeln!(out, "\nNo form takes it there, so recovery passed over it.")?,
            1 => writeln!(out, "\nOnly one form has a place for it:")?,
            _ => writeln!(out, "\nForms that have a place for it:")?,
        }
        for (form, outcome) in &self.offers {
            writeln!(out, "  {form} {}", reason(*outcome))?;
            if let Some(written) = &form.written {
                let line = written.text.split_whitespace().collect::<Vec<_>>().join(" ");
                let cut = line.char_indices().nth(SHOWN_CHARACTERS);
                writeln!(
                    out,
                    "      {}",
                    cut.map_or(line.clone(), |(at, _)| format!("{}…", &line[..at]))
                )?;
            }
        }
        Ok(())
    }
}
