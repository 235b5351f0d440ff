//! The rounds of one expansion.

use std::cmp::Reverse;
use std::sync::Arc;

use smalti_ast::Diagnostic;
use smalti_lexer::Flags;

use super::mask::Masker;
use super::{Action, Expansion, MacroUse, Macros, Rule, definitions, hygiene};
use crate::grammar::Reader;
use crate::host::{Host, Replacement, Site};
use crate::matching::{Found, Undecided};
use crate::origin::{Maker, Place, Source, Use, text_range};
use crate::parsed::Parsed;
use crate::splicer::Splicer;
use crate::{Error, Match, Pattern, Template};

/// With this many uses in one round, a macro is suspected of multiplying without end.
const CROWD: usize = 64;

#[derive(Clone)]
pub(super) struct Expander<'a> {
    macros: &'a Macros,
    rules: Vec<Rule>,
    result: Expansion,
}

/// One use that this round replaces.
struct Call {
    rule: usize,
    found: Match,
    site: Site,
}

type Stopped = Box<Diagnostic>;

impl<'a> Expander<'a> {
    pub(super) fn new(macros: &'a Macros, text: &str) -> Expander<'a> {
        Expander { macros, rules: macros.rules.clone(), result: Expansion::new(text) }
    }

    pub(super) fn run(mut self) -> Expansion {
        match self.rounds().and_then(|host| self.keep_names_apart(&host)) {
            Ok(()) => self.result.check(&self.macros.language),
            Err(diagnostic) => self.result.stop(*diagnostic),
        }
        self.result
    }

    fn keep_names_apart(&mut self, host: &Host) -> Result<(), Stopped> {
        if !self.result.uses.is_empty() {
            let renamings = hygiene::renamings(host, &self.result.source);
            self.result.edit(host, &renamings.map_err(|it| self.result.located(&it))?);
        }
        Ok(())
    }

    /// Gives the text in which no macro matches.
    fn rounds(&mut self) -> Result<Arc<Host>, Stopped> {
        let (mut depth, mut has_dived) = (0, false);
        loop {
            self.take_definitions()?;
            let (host, calls) = self.calls()?;
            let Some(first) = calls.first() else { return Ok(host) };
            self.check_depth(depth, first)?;
            if depth >= 2 && calls.len() >= CROWD && !std::mem::replace(&mut has_dived, true) {
                self.clone().dive(depth)?;
            }
            self.round(&host, &calls)?;
            depth += 1;
        }
    }

    fn check_depth(&self, depth: usize, call: &Call) -> Result<(), Stopped> {
        let message = format!("is still expanding at depth {depth}");
        match depth < self.macros.max_depth {
            true => Ok(()),
            false => Err(self.failure("macro-limit", call, &message, "")),
        }
    }

    /// Follows one use inwards. A macro that uses itself twice would take long to reach either
    /// limit in rounds, and this finds at once that it has no end.
    fn dive(mut self, from: usize) -> Result<(), Stopped> {
        let (mut written, mut rule) = (0..self.result.text.len(), None);
        for depth in from.. {
            let (host, mut calls) = self.calls()?;
            calls.retain(|call| written.contains(&call.found.bytes().start));
            let again = calls.iter().find(|call| Some(call.rule) == rule);
            let Some(call) = again.or(calls.first()) else { break };
            self.check_depth(depth, call)?;
            self.round(&host, std::slice::from_ref(call))?;
            let old = call.found.bytes();
            written = old.start..(old.end + self.result.text.len()).saturating_sub(host.text.len());
            rule = Some(call.rule);
        }
        Ok(())
    }

    fn round(&mut self, host: &Host, calls: &[Call]) -> Result<(), Stopped> {
        let (mut replacements, mut length) = (Vec::<Replacement>::new(), host.text.len());
        let (mut uses, limit) = (Vec::new(), self.macros.max_growth);
        for call in calls {
            let (mut new, used) = self.replacement(host, call)?;
            new.bytes.start =
                new.bytes.start.max(replacements.last().map_or(0, |last| last.bytes.end));
            length = length + new.text.len() - new.bytes.len();
            if length.saturating_sub(self.result.source.text.len()) > limit {
                let message = format!("grows the text by more than {limit} bytes");
                return Err(self.failure("macro-limit", call, &message, ""));
            }
            if used.outer.is_none() {
                let (name, output) = (used.name.clone(), text_range(new.bytes.clone()));
                uses.push(MacroUse { name, range: used.place.range, output });
            }
            replacements.push(new);
        }
        self.result.uses.extend(uses);
        self.result.edit(host, &replacements);
        Ok(())
    }

    /// Moves the definitions in the text to the rules.
    fn take_definitions(&mut self) -> Result<(), Stopped> {
        let (dialect, text) = (&self.macros.dialect, self.result.text.text());
        if definitions::starts(text).next().is_none() {
            return Ok(());
        }
        let is_written = text == &*self.result.source.text;
        let source = if is_written {
            self.result.source.clone()
        } else {
            Source::new(hygiene::GENERATED, text)
        };
        let stopped = |error: Error| Stopped::new(self.result.located(error.diagnostic()));
        let found = definitions::find(dialect, &source).map_err(stopped)?;
        let removals = definitions::removals(dialect, text, &found);
        let rules = definitions::rules(dialect, &source, found, &self.rules).map_err(stopped)?;
        let host = Host::new(Parsed::flat(dialect, [].into_iter()), self.result.text.clone());
        self.rules.extend(rules);
        self.result.edit(&host, &removals);
        Ok(())
    }

    fn masker(&self) -> Masker<'_> {
        Masker { dialect: &self.macros.dialect, rules: &self.rules }
    }

    /// The text as it is now, and its outermost uses. Of several rules that match, the first wins.
    fn calls(&self) -> Result<(Arc<Host>, Vec<Call>), Stopped> {
        let (host, mut calls) = self.foreign_calls()?;
        for (index, rule) in self.rules.iter().enumerate() {
            if rule.is_foreign || !rule.pattern.may_match(host.text.text()) {
                continue;
            }
            let matches = rule.pattern.find_in(&host);
            for found in matches.map_err(|undecided| self.undecided(index, undecided))? {
                let site = self.native_site(&rule.pattern, &found);
                calls.extend(site.map(|site| Call { rule: index, found, site }));
            }
        }
        calls.sort_by_key(|Call { rule, site, .. }| {
            (site.tokens.start, Reverse(site.tokens.end), *rule)
        });
        calls.dedup_by(|inner, outer| inner.site.tokens.start < outer.site.tokens.end);
        Ok((host, calls))
    }

    /// The text as it is now, parsed with the forms that no rule knows hidden, and their uses.
    fn foreign_calls(&self) -> Result<(Arc<Host>, Vec<Call>), Stopped> {
        let (dialect, traced) = (&self.macros.dialect, &self.result.text);
        let (language, text) = (&dialect.language, traced.text());
        let scene_of = |cover| {
            let parse = language.lower(text.into(), cover);
            let host = Host::new(Parsed::new(dialect, &parse), traced.clone());
            let is_lone = self.rules.iter().any(|rule| rule.pattern.is_lone());
            Arc::new(if is_lone { host.with_variables(&parse, |_| true) } else { host })
        };
        let masked = self.masker().hide(text);
        let Some(masked) = masked.map_err(|(rule, undecided)| self.undecided(rule, undecided))?
        else {
            return Ok((scene_of(language.parser().parse(text)), Vec::new()));
        };
        let host = scene_of(language.parser().meld(text, masked.tokens));
        let flat = Arc::new(Host::new(masked.flat, traced.clone()));
        let call = |(rule, found): (usize, Found)| {
            let found = self.rules[rule].pattern.matched(&flat, found);
            let site = Site::new(&host.tree, host.tree.within(found.bytes()), false)?;
            Some(Call { rule, found, site })
        };
        let calls = masked.forms.into_iter().filter_map(call).collect();
        Ok((host, calls))
    }

    /// The site of `found`, if it is a use. `PI` is an expression, so it is none in `Math.PI`.
    fn native_site(&self, pattern: &Pattern, found: &Match) -> Option<Site> {
        let (host, dialect) = (&found.host, &self.macros.dialect);
        let site = Site::new(&host.tree, found.found.tokens.clone(), pattern.ends_statement())?;
        // A tag is an expression, though as the child of another it has no sort.
        let first = &host.tree.tokens[site.tokens.start];
        if first.is(Flags::HOOKED) && dialect.opens_tag(first.kind)
            || !pattern.quoted.plan().is_some_and(|plan| dialect.is_expression(plan.sort))
            || site.is_expression(&host.tree)
            || dialect.is_statement(host.tree.spans[site.first].sort)
        {
            return Some(site);
        }
        let shorthand = (site.tokens.len() == 1).then(|| host.shorthand(site.tokens.start))??;
        shorthand.is_expression.then_some(Site { shorthand: Some(shorthand), ..site })
    }

    fn undecided(&self, rule: usize, undecided: Undecided) -> Stopped {
        let subject = format!("the macro `{}`", self.rules[rule].name);
        self.result.located(&undecided.diagnostic(&subject)).into()
    }

    fn replacement(&self, host: &Host, call: &Call) -> Result<(Replacement, Arc<Use>), Stopped> {
        let (dialect, masker) = (&self.macros.dialect, self.masker());
        let reader = Reader { masks: Some(&masker), ..Reader::new(dialect) };
        let failed = |error: Error| {
            self.failure(&error.diagnostic().code, call, "failed", &error.diagnostic().message)
        };
        let (template, captured) = match &self.rules[call.rule].action {
            Action::Template(template) => (
                template.clone(),
                call.found.values(&|name| template.uses(name), &[], Some(reader)),
            ),
            Action::Closure(expand) => {
                let mut captured = call.found.values(&|_| true, &[], Some(reader));
                captured.values = vec![("result", expand(&call.found).map_err(failed)?.into())];
                (Template::new(&dialect.language, "${result}").map_err(failed)?, captured)
            }
        };
        let (template, values, loose) = (&template, &captured.values[..], &captured.loose[..]);
        let splicer = Splicer { reader, host, template, values, loose };
        let fitted = splicer.replace(&call.site, &(0..host.tree.tokens.len())).map_err(failed)?;
        let mut new = fitted.map_err(|unfit| {
            self.failure("unfit-value", call, "failed", &template.misfit_message(&unfit, values))
        })?;
        let used = self.use_of(call);
        new.text.claim(&Maker::Macro(used.clone()));
        Ok((new, used))
    }

    fn use_of(&self, call: &Call) -> Arc<Use> {
        let origin = self.result.text.origin(call.found.bytes());
        let outer = origin.as_ref().and_then(|origin| origin.innermost().cloned());
        let nowhere = || Place { source: self.result.source.clone(), range: Default::default() };
        let place = origin.map_or_else(nowhere, |origin| origin.place);
        Arc::new(Use { name: self.rules[call.rule].name.clone(), place, outer })
    }

    /// An error at the use that the author wrote, which names the macro and points to its definition.
    fn failure(&self, code: &str, call: &Call, what: &str, cause: &str) -> Stopped {
        let (rule, used) = (&self.rules[call.rule], self.use_of(call));
        let written = std::iter::successors(Some(&used), |known| known.outer.as_ref())
            .last()
            .unwrap_or(&used);
        let cause = if cause.is_empty() { String::new() } else { format!(": {cause}") };
        let diagnostic = Diagnostic::error(
            code,
            written.place.range,
            format!("the macro `{}` {what}{cause}", rule.name),
        );
        let quoted = &rule.pattern.quoted;
        let place =
            Place { source: quoted.source.clone(), range: text_range(quoted.body.range.clone()) };
        match rule.action {
            Action::Template(_) => {
                self.result.pointing(diagnostic, &place, "the macro is defined").into()
            }
            Action::Closure(_) => diagnostic.into(),
        }
    }
}
