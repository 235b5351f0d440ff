//! The edits to one text, and the proof that they keep its meaning.

use std::collections::BTreeMap;

use smalti_ast::{Diagnostic, Edit};
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize};
use smalti_scope::{Name, Names, Symbol, Usage};

use super::{RenameError, refusal};

#[derive(Clone)]
pub(super) struct Draft<'n> {
    module: usize,
    pub(super) parse: &'n Parse,
    pub(super) names: &'n Names<'n>,
    /// The names that change, by their start. One token can be two names.
    changes: BTreeMap<TextSize, Vec<(Name<'n>, &'n str)>>,
}

impl<'n> Draft<'n> {
    pub(super) fn new(module: usize, parse: &'n Parse, names: &'n Names<'n>) -> Draft<'n> {
        Draft { module, parse, names, changes: BTreeMap::new() }
    }

    pub(super) fn error(&self, diagnostic: Diagnostic) -> RenameError {
        RenameError { module: self.module, diagnostic: diagnostic.into() }
    }

    /// The name at `offset`, which has a symbol or is that of an export.
    pub(super) fn target(&self, offset: TextSize) -> Result<Name<'n>, RenameError> {
        let Some(name) = self.names.at(offset) else {
            return Err(self.error(refusal(TextRange::empty(offset), "there is no name here")));
        };
        let is_member = |symbol: Symbol<'_>| {
            symbol.is_member() || symbol.is_public() && symbol.scope().parent().is_some()
        };
        let why = match (name.symbol(), name.usage()) {
            (Some(symbol), _) if !is_member(symbol) => return Ok(name),
            (_, Usage::Exported) => return Ok(name),
            (_, Usage::Imported) => "belongs to another file; rename it there",
            (None, usage) if usage.is_scoped() => "is not declared in this file",
            _ => "is a member, and scopes cannot tell where a member is used",
        };
        Err(self.error(refusal(name.range(), format!("`{}` {why}", name.text()))))
    }

    /// The other name that the token of `name` is.
    pub(super) fn twin(&self, name: Name<'n>) -> Option<Name<'n>> {
        let mut both = self.names.inside(name.node());
        both.find(|other| other.range() == name.range() && *other != name)
    }

    /// The names under which `symbol` is exported in a shorthand.
    pub(super) fn exports_of(&self, symbol: Symbol<'n>) -> impl Iterator<Item = Name<'n>> {
        symbol.names().filter_map(|name| self.twin(name)).filter(|it| it.usage() == Usage::Exported)
    }

    pub(super) fn is_exported(&self, symbol: Symbol<'n>) -> bool {
        symbol.is_public() || self.exports_of(symbol).next().is_some()
    }

    pub(super) fn change(&mut self, name: Name<'n>, new: &'n str) {
        self.changes.entry(name.range().start()).or_default().push((name, new));
    }

    /// Refuses if a slip lies in `range`, since the names there may not be what they seem.
    pub(super) fn check_sound(&self, range: TextRange) -> Result<(), RenameError> {
        let slips = self.parse.cover().repairs().iter();
        let mut mended = slips.flat_map(|slip| slip.added.iter().chain(&slip.skipped));
        match mended.find(|token| range.contains_inclusive(token.start)) {
            Some(token) => Err(self.error(refusal(token.range(), "mend this syntax error first"))),
            None => Ok(()),
        }
    }

    pub(super) fn rename_symbol(
        &mut self,
        symbol: Symbol<'n>,
        new: &'n str,
    ) -> Result<(), RenameError> {
        let (scope, place) = (symbol.scope(), symbol.declaration().range());
        let whole = TextRange::up_to(TextSize::of(self.parse.text()));
        self.check_sound(scope.parent().map_or(whole, |_| scope.range()))?;
        let is_new = |known: &&str| *known == new && new != symbol.text();
        if let Some(known) = self.names.known().find(is_new) {
            return Err(self.error(refusal(place, format!("`{known}` has a meaning of its own"))));
        }
        let mut hooks = self.parse.language().plan().hooks.iter();
        if let Some(reason) = hooks.find_map(|hook| hook.pins(self.names, symbol)) {
            return Err(self.error(reason));
        }
        symbol.names().for_each(|name| self.change(name, new));
        Ok(())
    }

    /// The edits, if they keep the meaning of the text.
    pub(super) fn finish(&self) -> Result<Vec<Edit>, RenameError> {
        let edits = self.changes.values().map(|changes| self.edit(changes));
        let mut edits: Vec<Edit> = edits.collect::<Result<_, _>>()?;
        edits.retain(|edit| self.parse.text()[edit.range] != edit.text);
        if let Some(&(name, new)) =
            self.changes.values().flatten().next().filter(|_| !edits.is_empty())
        {
            let place = name.symbol().map_or(name, Symbol::declaration).range();
            self.prove(&edits, place, new).map_err(|reason| self.error(*reason))?;
        }
        Ok(edits)
    }

    fn edit(&self, changes: &[(Name<'n>, &'n str)]) -> Result<Edit, RenameError> {
        let (name, new) = changes[0];
        let twin = self.twin(name).filter(|twin| changes.iter().all(|(other, _)| other != twin));
        let text = match (twin.filter(|_| new != name.text()), name.shorthand()) {
            (None, _) => new.into(),
            (Some(twin), Some(shorthand)) => shorthand.long(new, twin.text()),
            (Some(_), None) => {
                let message =
                    "this is two names in one, and the definition has no `shorthand` for it";
                return Err(self.error(refusal(name.range(), message)));
            }
        };
        Ok(Edit::new(name.range(), text))
    }

    /// Parses the text with `edits`, which call what is declared at `place` `new`, and compares it.
    fn prove(&self, edits: &[Edit], place: TextRange, new: &str) -> Result<(), Box<Diagnostic>> {
        let unfit =
            || refusal(place, format!("`{new}` cannot be a name in all the places of this one"));
        let text = Edit::apply(edits, self.parse.text()).map_err(|_| unfit())?;
        let after = self.parse.language().parse(text);
        let (names, ours) = (after.names_and_members(), self.names);
        let is_spelled = names.all().any(|name| name.text() == new);
        let mut kinds = self.parse.ast().descendants().zip(after.ast().descendants());
        if !is_spelled
            || names.all().len() != ours.all().len()
            || kinds.any(|(old, new)| old.kind_id() != new.kind_id())
        {
            return Err(unfit().into());
        }
        let (before, now): (Vec<_>, Vec<_>) = (scoped(ours).collect(), scoped(&names).collect());
        let meant = |all: &[Name<'_>], at: usize| {
            let start = all[at].symbol()?.declaration().range().start();
            Some(all.partition_point(|name| name.range().start() < start))
        };
        let mut changed =
            (0..before.len().min(now.len())).filter(|&at| meant(&before, at) != meant(&now, at));
        let first = changed.clone().find(|&at| before[at].usage() == Usage::Declares);
        if let Some(at) = first.or_else(|| changed.next()) {
            let other = meant(&now, at).map_or(place, |other| before[other].range());
            let (message, label) = match before[at].usage() {
                Usage::Declares => (format!("`{new}` would be declared twice"), "and here"),
                _ => (format!("this would come to mean another `{new}`"), "it would mean this one"),
            };
            return Err(refusal(before[at].range(), message).with_label(other, label).into());
        }
        let mut known = errors(self.parse);
        let gained = errors(&after).into_iter().find(|error| {
            let start = moved_back(edits, error.range.start());
            let same =
                known.iter().position(|it| it.code == error.code && it.range.start() == start);
            same.map(|at| known.swap_remove(at)).is_none()
        });
        let Some(error) = gained else { return Ok(()) };
        let old = |range: TextRange| {
            let start = moved_back(edits, range.start());
            ours.at(start).map_or(TextRange::empty(start), Name::range)
        };
        let reason =
            refusal(old(error.range), format!("the result would have an error: {}", error.message));
        let labelled = |reason: Diagnostic, it: &smalti_ast::Label| {
            reason.with_label(old(it.range), &*it.message)
        };
        Err(error.labels.iter().fold(reason, labelled).into())
    }
}

fn scoped<'n>(names: &'n Names<'n>) -> impl Iterator<Item = Name<'n>> {
    names.all().filter(|name| name.usage().is_scoped())
}

fn errors(parse: &Parse) -> Vec<Diagnostic> {
    let all = parse.diagnostics().iter().cloned().chain(parse.name_diagnostics());
    all.filter(Diagnostic::is_error).collect()
}

/// Where `offset` of the edited text was before `edits`. One inside an edit goes to its start.
fn moved_back(edits: &[Edit], mut offset: TextSize) -> TextSize {
    for edit in edits {
        let length = TextSize::of(&edit.text);
        if offset < edit.range.start() + length {
            return offset.min(edit.range.start());
        }
        offset = offset - length + edit.range.len();
    }
    offset
}
