//! Patterns: quotes that take code apart.
//!
//! A pattern is not parsed into a tree of its own, since `size = ${v};` has several. Its tokens are
//! laid over the code's, a hole takes one whole node, and the match must be a whole node too. That
//! holds exactly where the code's tree, with those nodes cut out, is some parse of the pattern.

mod capture;
mod flat;
mod matcher;
mod steps;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use memchr::memmem::Finder;
use smalti_language::{Language, Parse};
use smalti_lexer::{TextRange, TextSize};

pub(crate) use matcher::{Capture, Found, Matcher, Undecided};
pub(crate) use steps::{Single, Step, Steps};

use crate::grammar::{Dialect, Plays};
use crate::host::Host;
use crate::origin::{Source, text_range};
use crate::syntax::{Quoted, Style};
use crate::{Code, Error, Value};

/// A quote that matches code, wherever in a tree it fits.
///
/// ```
/// # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
/// use smalti::quasi::Pattern;
/// use smalti::toy;
///
/// let pattern = Pattern::new(toy(), "log(${level: Number}, ${...rest})")?;
/// let found = pattern.find(&toy().parse("log(1, 'a', b); log(loud, 'c');"))?;
/// assert_eq!(found.len(), 1);
/// assert_eq!(found[0].code("level").unwrap().text(), "1");
/// assert_eq!(found[0].list("rest").unwrap().len(), 2);
/// # Ok::<(), smalti_quasi::Error>(())
/// ```
#[derive(Clone)]
pub struct Pattern {
    pub(crate) quoted: Arc<Quoted>,
    pub(crate) steps: Arc<Steps>,
    /// The texts that every match has, longest first.
    needles: Arc<[Finder<'static>]>,
}

impl Pattern {
    /// Reads a pattern.
    pub fn new(language: &Language, text: &str) -> Result<Pattern, Error> {
        let mut quoted = Quoted::read(&Dialect::of(language), Source::new("<pattern>", text))?;
        // Without a block, the forms that only the cover knows are likelier to be slips.
        let has_block = quoted
            .body
            .parts
            .iter()
            .filter_map(|part| part.kind())
            .any(|kind| quoted.dialect.plays(kind, Plays::Block));
        quoted.check(quoted.body.style == Style::Bare && has_block)?;
        Pattern::of(quoted)
    }

    pub(crate) fn of(quoted: Quoted) -> Result<Pattern, Error> {
        let steps = Steps::new(&quoted)?;
        let needles = steps.needles().into_iter().map(|text| Finder::new(text).into_owned());
        Ok(Pattern { needles: needles.collect(), quoted: quoted.into(), steps: steps.into() })
    }

    /// The names of its holes, in order.
    pub fn holes(&self) -> impl Iterator<Item = &str> {
        self.steps.slots.iter().map(|slot| &*slot.name).filter(|name| *name != "_")
    }

    /// False if `text` cannot hold a match. This is far quicker than parsing it.
    pub fn may_match(&self, text: &str) -> bool {
        self.needles.iter().all(|needle| needle.find(text.as_bytes()).is_some())
    }

    /// Every match in `parse`, nested ones too, outer before inner.
    ///
    /// For a text of another language the pattern is read again, which can fail. It is also an
    /// error, with the code `match-limit`, if some place needs too many tries to be sure.
    pub fn find(&self, parse: &Parse) -> Result<Vec<Match>, Error> {
        let pattern = self.for_language(parse.language())?;
        if !pattern.may_match(parse.text()) {
            return Ok(Vec::new());
        }
        pattern.find_in(&pattern.informed(Host::of(parse), parse).into()).map_err(|undecided| {
            Source::new(Host::SOURCE, parse.text()).report(undecided.diagnostic("the pattern"))
        })
    }

    /// The match that is all of `code`, if there is one. It fails as [`find`](Pattern::find) does.
    pub fn find_whole(&self, code: &Code) -> Result<Option<Match>, Error> {
        let (pattern, (host, tokens)) = (self.for_language(code.language())?, code.host());
        let (host, mut all) = (Arc::new(pattern.informed(host, code.program())), Vec::new());
        let (tree, offset) = (&host.tree, code.offset());
        let mut matcher = Matcher::new(&pattern.steps, tree, host.text.text());
        matcher.each_at(tokens.start, &mut all).map_err(|undecided| {
            let mut diagnostic = undecided.diagnostic("the pattern");
            diagnostic.range = diagnostic.range.checked_sub(offset).unwrap_or_default();
            Source::new(Host::SOURCE, code.text()).report(diagnostic)
        })?;
        let is_all = |end: usize| {
            end == tokens.end || end + 1 == tokens.end && tree.is_kind(end, tree.dialect.semicolon)
        };
        let found = all.into_iter().find(|found| is_all(found.tokens.end));
        let found = found.filter(|found| pattern.admits(&host, found));
        Ok(found.map(|found| Match { offset, ..pattern.matched(&host, found) }))
    }

    /// `host`, which has the text of `parse`, with what this must know of its names.
    fn informed(&self, host: Host, parse: &Parse) -> Host {
        match self.variable() {
            Some(own) => host.with_variables(parse, |name| name == own),
            None => host,
        }
    }

    /// Its text, if it [is a variable](Pattern::is_variable).
    pub(crate) fn variable(&self) -> Option<&str> {
        let part = self.quoted.body.parts.first().filter(|_| self.is_variable())?;
        Some(&self.quoted.source.text[part.range()])
    }

    /// Whether it is a single token or hole.
    pub(crate) fn is_lone(&self) -> bool {
        self.quoted.body.parts.len() == 1
    }

    fn for_language(&self, language: &Language) -> Result<Pattern, Error> {
        match self.quoted.is_for(language) {
            true => Ok(self.clone()),
            false => Pattern::new(language, &self.quoted.source.text),
        }
    }

    pub(crate) fn find_in(&self, host: &Arc<Host>) -> Result<Vec<Match>, Undecided> {
        let mut matcher = Matcher::new(&self.steps, &host.tree, host.text.text());
        let mut all: Vec<Found> = Vec::new();
        for start in 0..host.tree.tokens.len() {
            let known = all.len();
            matcher.each_at(start, &mut all)?;
            // A list at the front would also match without its first items.
            if let (true, Some(previous)) = (self.steps.starts_with_list(), known.checked_sub(1)) {
                let end = all[previous].tokens.end;
                let new = all.split_off(known);
                all.extend(new.into_iter().filter(|found| found.tokens.end != end));
            }
        }
        let admitted = all.into_iter().filter(|found| self.admits(host, found));
        Ok(admitted.map(|found| self.matched(host, found)).collect())
    }

    /// Whether `found` is what the pattern means, given that its tokens fit.
    fn admits(&self, host: &Host, found: &Found) -> bool {
        let tree = &host.tree;
        let is_statement = |span: usize| tree.dialect.is_statement(tree.spans[span].sort);
        let is_several =
            |(first, last)| first != last && (is_statement(first) || is_statement(last));
        if self.is_variable() {
            host.is_variable(found.tokens.start)
        } else {
            !self.is_one_term() || !tree.whole(found.tokens.clone(), true).is_some_and(is_several)
        }
    }

    /// Whether it is a lone name, which is no key or member unless it is quoted as a cover tree.
    pub(crate) fn is_variable(&self) -> bool {
        let Quoted { body, dialect, .. } = &*self.quoted;
        body.style != Style::Cover
            && matches!(self.steps.steps[..], [Step::Token(kind, _)] if dialect.is_name(kind))
    }

    /// Whether it reads as one term with a name in each hole. Then `${f}(${x})` is a call, and not a
    /// block with a statement after it. A list or a kind at the front may ask for just that.
    fn is_one_term(&self) -> bool {
        self.quoted.plan().is_some_and(|plan| plan.is_plain && plan.sort.is_some())
            && matches!(
                self.steps.steps[..],
                [Step::Token(..) | Step::One(Single { kind: None, .. }), ..]
            )
    }

    /// Whether it ends with a semicolon, and so means a statement where none is written.
    pub(crate) fn ends_statement(&self) -> bool {
        matches!(self.steps.steps.last(), Some(Step::Token(kind, _)) if Some(*kind) == self.quoted.dialect.semicolon)
    }

    pub(crate) fn matched(&self, host: &Arc<Host>, found: Found) -> Match {
        Match { host: host.clone(), steps: self.steps.clone(), found, offset: TextSize::default() }
    }
}

impl fmt::Debug for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Pattern({:?})", self.quoted.text())
    }
}

/// One place where a [`Pattern`] matched, with what its holes took.
#[derive(Clone)]
pub struct Match {
    pub(crate) host: Arc<Host>,
    steps: Arc<Steps>,
    pub(crate) found: Found,
    /// Where the text that was searched starts in the host.
    offset: TextSize,
}

impl Match {
    /// Where it is in the text that was searched.
    pub fn range(&self) -> TextRange {
        self.searched(self.bytes())
    }

    fn searched(&self, bytes: Range<usize>) -> TextRange {
        text_range(bytes).checked_sub(self.offset).unwrap_or_default()
    }

    pub(crate) fn bytes(&self) -> Range<usize> {
        self.host.tree.bytes(self.found.tokens.clone())
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.host.text.text()[self.bytes()]
    }

    /// Where the hole called `name` matched: the [`range`](Extent::range) of its extent.
    pub fn range_of(&self, name: &str) -> Option<TextRange> {
        self.extent(name)?.range()
    }

    /// Where the hole called `name` matched, with each item if it took a list.
    pub fn extent(&self, name: &str) -> Option<Extent> {
        let slot = self.steps.slot(name)?;
        Some(self.extent_of(&self.found.captures[slot], self.steps.slots[slot].repeats))
    }

    fn extent_of(&self, capture: &Capture, repeats: usize) -> Extent {
        let range = (repeats == 0).then(|| self.searched(self.host.tree.bytes(capture.tokens())));
        let Capture::Many(_, items) = capture else { return Extent { range, items: None } };
        let items = items.iter().map(|item| self.extent_of(item, repeats.saturating_sub(1)));
        Extent { range, items: Some(items.collect()) }
    }

    /// What the hole called `name` took, with the comments beside it.
    pub fn value(&self, name: &str) -> Option<Value> {
        self.captures().into_iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    /// What `${name}` took.
    pub fn code(&self, name: &str) -> Option<Code> {
        self.value(name)?.code().cloned()
    }

    /// What `${...name}` took, or `${name}` in a repeated quote. For lists of lists, use
    /// [`value`](Match::value).
    pub fn list(&self, name: &str) -> Option<Vec<Code>> {
        self.value(name)?.items()?.iter().map(|item| item.code().cloned()).collect()
    }

    /// Each hole's name and value, ready for [`Template::fill`](crate::Template::fill).
    pub fn captures(&self) -> Vec<(&str, Value)> {
        self.values(&|_| true, &[], None).values
    }
}

impl fmt::Debug for Match {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Match({:?}@{:?})", self.text(), self.range())
    }
}

/// Where what one hole took lies in the text that was searched.
///
/// ```
/// # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
/// use smalti::quasi::Pattern;
/// use smalti::toy;
///
/// let text = "f(a + 1, b + 2);";
/// let found = Pattern::new(toy(), r"f(${...\< ${x} + ${_} \>})")?.find(&toy().parse(text))?;
/// let names = found[0].extent("x").unwrap();
/// assert_eq!(&text[names.items().unwrap()[1].range().unwrap()], "b");
/// # Ok::<(), smalti_quasi::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Extent {
    range: Option<TextRange>,
    items: Option<Vec<Extent>>,
}

impl Extent {
    /// The range of a node, or of a list from its first item to its last. `None` for the list of a
    /// hole in a repeated quote, since other code lies between its items.
    pub fn range(&self) -> Option<TextRange> {
        self.range
    }

    /// The items, if it is a list.
    pub fn items(&self) -> Option<&[Extent]> {
        self.items.as_deref()
    }
}
