//! Templates: quotes that build code.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use smalti_language::Language;

use crate::code::{Layout, Reading};
use crate::error::{excerpt, keyword_message};
use crate::grammar::{Dialect, Home, Joint, Plan, Plays, Reader, Skeleton};
use crate::host::Habits;
use crate::matching::Steps;
use crate::origin::{Source, text_range};
use crate::splice::{Demand, Draft, Filler, Fitter, Unfit, Writer};
use crate::syntax::{Hole, Part, Quoted, Style};
use crate::{Code, Error, Value};

/// In how many homes a filled template is tried before its values are refused.
const MAX_HOMES: usize = 8;

/// A quote that builds [`Code`].
///
/// ```
/// # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
/// use smalti::quasi::{Code, Template, Value};
/// use smalti::toy;
///
/// let guard = Template::new(toy(), "if (!${test}) { ${log}(${...details}); }")?;
/// let code = guard.fill([
///     ("test", Code::parse(toy(), "a || b")?.into()),
///     ("log", Value::name("warn")),
///     ("details", Value::list(["say \"no\"", "twice"])),
/// ])?;
/// assert_eq!(code.text(), r#"if (!(a || b)) { warn("say \"no\"", "twice"); }"#);
/// # Ok::<(), smalti_quasi::Error>(())
/// ```
#[derive(Clone)]
pub struct Template(pub(crate) Arc<Quoted>);

impl Template {
    /// Reads a template, and checks its syntax.
    pub fn new(language: &Language, text: &str) -> Result<Template, Error> {
        Template::named(language, "<template>", text)
    }

    /// As [`Template::new`], with the name that errors and origins give for it.
    pub fn named(language: &Language, name: &str, text: &str) -> Result<Template, Error> {
        let mut quoted = Quoted::read(&Dialect::of(language), Source::new(name, text))?;
        quoted.check(false)?;
        Ok(Template(quoted.into()))
    }

    /// The names of its holes, each once, in order.
    pub fn holes(&self) -> impl Iterator<Item = &str> {
        let mut names: Vec<&str> = Vec::new();
        for (hole, _) in self.0.body.holes() {
            if !names.contains(&&*hole.name) {
                names.push(&hole.name);
            }
        }
        names.into_iter()
    }

    /// Fills each hole with the value of its name. Values that no hole names are ignored.
    pub fn fill<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<Code, Error> {
        let (quoted, values): (&Quoted, Vec<_>) = (&self.0, values.into_iter().collect());
        if self.writes_nothing(&values) {
            let mut writer = Writer::new(&quoted.dialect, Habits::NONE, "");
            writer.begin(Reading::default(), false);
            let comments = self.draft(writer, &values, &[])?.into_text();
            return Ok(Code::new(&quoted.dialect, comments, Reading::default(), Layout::default()));
        }
        let (first, plan) = quoted.home.clone().unwrap_or_default();
        let home = quoted.dialect.homes().nth(first).cloned().unwrap_or_default();
        let unfit = match self.fill_in(&home, &plan, &values)? {
            Ok(code) => return Ok(code),
            Err(unfit) => unfit,
        };
        // A keyword is not taken for the name of a member in what reads as a statement or expression.
        let is_key = quoted.source.text[unfit.hole.end..].trim_start().starts_with(':');
        if unfit.keyword.is_some() && !is_key && first < quoted.dialect.main_homes().len() {
            return Err(self.refusal(&unfit));
        }
        // `{ ${...items} }` is an object or a block, whichever its values make it. Bare holes can
        // be anything, an expression is at most a statement, and others are tried once for each sort.
        let (mut skeleton, mut sorts) = (quoted.skeleton(quoted.covers), vec![plan.sort]);
        let is_open =
            self.is_only_holes() || self.is_braced() || !quoted.dialect.is_expression(plan.sort);
        let count = if is_open {
            usize::MAX
        } else {
            quoted.dialect.main_homes().len().saturating_sub(first + 1)
        };
        let plans = skeleton
            .plans(first + 1)
            .take(count)
            .filter_map(|(home, plan)| Some((home, plan.ok()?)));
        for (home, plan) in plans.filter(|(_, plan)| quoted.allows(plan)) {
            let is_new = plan.sort.is_none() || !sorts.contains(&plan.sort);
            if self.is_only_holes() || is_new && sorts.len() <= MAX_HOMES {
                sorts.push(plan.sort);
                if let Ok(code) = self.fill_in(home, &plan, &values)? {
                    return Ok(code);
                }
            }
        }
        Err(self.refusal(&unfit))
    }

    fn is_braced(&self) -> bool {
        let first = self.0.body.parts.first().and_then(Part::kind);
        first.is_some_and(|kind| self.0.dialect.plays(kind, Plays::Block))
    }

    fn is_only_holes(&self) -> bool {
        self.0.body.parts.iter().all(|part| matches!(part, Part::Hole(_)))
    }

    fn fill_in(
        &self,
        home: &Home,
        plan: &Plan,
        values: &[(&str, Value)],
    ) -> Result<Result<Code, Unfit>, Error> {
        let (quoted, dialect) = (&*self.0, &self.0.dialect);
        let mut writer = Writer::new(dialect, Habits::NONE, "");
        writer.begin(Reading::default(), false);
        let draft = self.draft(writer, values, &plan.joints)?;
        let covers = quoted.covers || draft.covers();
        let reader = Reader { covers, ..Reader::new(dialect) };
        let fitted = Fitter { reader, home, draft: &draft, demand: Demand::default() }.fit();
        let is_firm = matches!(quoted.body.style, Style::Block | Style::Parsed);
        Ok(fitted.map(|fitted| {
            let reading = Reading { sort: fitted.sort, is_firm, covers, ..Reading::default() };
            Code::new(dialect, fitted.text, reading, Layout::default())
        }))
    }

    pub(crate) fn draft(
        &self,
        mut writer: Writer<'_>,
        values: &[(&str, Value)],
        joints: &[(usize, Joint)],
    ) -> Result<Draft, Error> {
        let scope: Vec<(&str, &Value)> =
            values.iter().map(|(name, value)| (*name, value)).collect();
        writer.template_indent =
            smalti_print::indentation_of(&self.0.source.text[self.0.body.range.clone()]);
        let mut filler =
            Filler { quoted: &self.0, joints, writer: &mut writer, commented: Default::default() };
        filler.body(&self.0.body, &scope)?;
        Ok(writer.finish())
    }

    /// The error for a draft that fits nowhere.
    fn refusal(&self, unfit: &Unfit) -> Error {
        let range = if unfit.piece == 0 { self.0.body.range.clone() } else { unfit.hole.clone() };
        let message = self.blame(unfit).unwrap_or_else(|| {
            let holes: Vec<String> = self.holes().map(|name| format!("`{name}`")).collect();
            format!("the values of {} do not fit together", holes.join(", "))
        });
        self.0.source.error("unfit-value", text_range(range), message)
    }

    /// Why it does not fit the place of a match, once it is filled. No hole is to blame if the same
    /// `values` fit it elsewhere.
    pub(crate) fn misfit_message(&self, unfit: &Unfit, values: &[(&str, Value)]) -> String {
        let is_doubtful = unfit.piece > 0 && !self.is_only_holes() && !self.is_spread();
        let whole = is_doubtful.then(|| self.fill(values.iter().cloned()).ok()).flatten();
        let blame = self.blame(unfit).filter(|_| whole.is_none());
        blame.unwrap_or_else(|| match whole.as_ref().map_or(&*unfit.text, Code::text).trim() {
            "" => "this cannot be left out".into(),
            text => format!("`{}` does not fit here", excerpt(text)),
        })
    }

    /// Names the hole whose value does not fit, if it is one hole's fault.
    fn blame(&self, unfit: &Unfit) -> Option<String> {
        let holes = self.0.body.holes();
        let inside = |hole: &&(&Hole, usize)| unfit.hole.contains(&hole.0.range.start);
        let (hole, _) = holes.iter().find(inside)?;
        if unfit.text.is_empty() {
            return Some(format!("the hole `{}` cannot be left empty", hole.name));
        } else if unfit.text.trim().is_empty() {
            return Some(format!("whitespace does not fit the hole `{}`", hole.name));
        } else if let Some(keyword) = &unfit.keyword {
            return Some(keyword_message(keyword, &hole.name));
        }
        let kind = hole.kind.as_ref().map(|kind| format!(", which takes {}", kind.name));
        Some(format!(
            "`{}` does not fit the hole `{}`{}",
            excerpt(&unfit.text),
            hole.name,
            kind.unwrap_or_default()
        ))
    }

    /// Refuses a hole that the pattern of `steps` gives no value, or one of the wrong depth.
    pub(crate) fn check_holes(&self, steps: &Steps) -> Result<(), Error> {
        for (hole, repeats) in self.0.body.holes() {
            let (name, range) = (&hole.name, text_range(hole.range.clone()));
            let Some(slot) = steps.slot(name).map(|slot| &steps.slots[slot]) else {
                let error = self.0.source.error(
                    "unbound-hole",
                    range,
                    format!("the pattern has no hole `{name}`"),
                );
                let known: Vec<String> =
                    steps.slots.iter().map(|slot| format!("`{}`", slot.name)).collect();
                return Err(if known.is_empty() {
                    error
                } else {
                    error.with_help(format!("it has {}", known.join(", ")))
                });
            };
            if slot.depth > repeats + usize::from(hole.is_list) {
                let error = self.0.source.error(
                    "unfit-value",
                    range,
                    format!("the hole `{name}` holds a list"),
                );
                return Err(error.with_help(format!(
                    "write `${{...{name}}}`, or put the hole in a repeated quote"
                )));
            }
        }
        Ok(())
    }

    pub(crate) fn uses(&self, name: &str) -> bool {
        self.0.body.holes().iter().any(|(hole, _)| &*hole.name == name)
    }

    pub(crate) fn may_be_expression(&self) -> bool {
        let is_expression = |plan: &Plan| self.0.dialect.is_expression(plan.sort);
        !self.0.body.parts.is_empty()
            && (self.is_only_holes() || self.0.plan().is_none_or(is_expression))
    }

    /// Whether it reads as one expression, and is more than holes. One that does so only with some
    /// other sample than a name, as `a=${x} b` does, counts if it begins with an operand's hole.
    pub(crate) fn is_operation(&self) -> bool {
        let dialect = &self.0.dialect;
        let is_operator = |kind| {
            !dialect.vocabulary().is_word(kind)
                && !dialect.opens_tag(kind)
                && !dialect.plays(kind, Plays::Attribute)
        };
        let has_operand = matches!(&self.0.body.parts[..], [Part::Hole(_), next, ..]
            if next.kind().is_some_and(is_operator));
        let is_one = |plan: &Plan| {
            dialect.is_expression(plan.sort) && (plan.is_plain && !self.is_spread() || has_operand)
        };
        !self.is_only_holes() && self.0.plan().is_some_and(is_one)
    }

    /// Whether it has a list hole outside all brackets, and so is a list.
    pub(crate) fn is_spread(&self) -> bool {
        self.outer_lists().next().is_some()
    }

    /// The offsets of the list holes outside all brackets.
    pub(crate) fn outer_lists(&self) -> impl Iterator<Item = usize> {
        let (dialect, mut depth) = (&self.0.dialect, 0);
        self.0.body.parts.iter().filter_map(move |part| {
            depth += part.kind().map_or(0, |kind| {
                i32::from(dialect.is_opener(kind)) - i32::from(dialect.is_closer(kind))
            });
            let is_outer = depth == 0 && matches!(part, Part::Hole(hole) if hole.is_list);
            is_outer.then(|| part.range().start)
        })
    }

    /// Whether it has no tokens once it is filled with `values`.
    pub(crate) fn writes_nothing(&self, values: &[(&str, Value)]) -> bool {
        let is_empty = |name: &str| {
            let value = values.iter().find(|(known, _)| *known == name).map(|(_, value)| value);
            value.is_some_and(|value| {
                value.items().is_some_and(<[Value]>::is_empty)
                    || value.code().is_some_and(|code| code.text().is_empty())
            })
        };
        self.is_only_holes() && self.0.body.holes().iter().all(|(hole, _)| is_empty(&hole.name))
    }

    /// The joints of its lists in `home`. Only a list at the front can depend on the place.
    pub(crate) fn joints_in(&self, reader: Reader<'_>, home: &Home) -> Cow<'_, [(usize, Joint)]> {
        let own = self.0.plan().map_or(&[][..], |plan| &plan.joints);
        if own.is_empty() || !self.is_braced() && !self.is_spread() {
            return own.into();
        }
        let reader = Reader { masks: None, covers: self.0.covers, ..reader };
        let plan = Skeleton::new(reader, &self.0.source.text, &self.0.body).plan(home);
        plan.map_or(own.into(), |plan| plan.joints.into())
    }
}

impl fmt::Debug for Template {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Template({:?})", self.0.text())
    }
}
