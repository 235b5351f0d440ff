//! The errors and warnings that follow from a text's names.

use smalti_ast::Diagnostic;

use crate::plan::Usage;
use crate::{Name, Names, Symbol};

/// How many undeclared names get a suggestion, and how many symbols are compared with each. That keeps a
/// text that is all mistakes linear.
const MAX_SUGGESTIONS: usize = 100;
const MAX_COMPARED: usize = 2000;

impl Names<'_> {
    /// The names that are declared twice, those that must be declared or used and are not, and what the
    /// language's hooks find. They are in order of place. `Parse::name_diagnostics` leaves out those that
    /// a slip may have caused.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let clash = |&(name, symbol): &(u32, u32)| {
            let mut both = [
                Name { names: self, index: name },
                Symbol { names: self, index: symbol }.declaration(),
            ];
            both.sort_by_key(|name| name.range().start());
            Diagnostic::error(
                "duplicate-name",
                both[1].range(),
                format!("`{}` is already declared", both[1].text()),
            )
            .with_label(both[0].range(), "it is declared here")
        };
        let mut found: Vec<Diagnostic> = self.tables.clashes.iter().map(clash).collect();
        let is_undeclared = |name: &Name<'_>| {
            name.row().namespaces & self.plan.required != 0
                && name.symbol().is_none()
                && name.is_reference()
                && !self.known().any(|known| known == name.spelling())
        };
        for (count, name) in self.all().filter(is_undeclared).enumerate() {
            let error = Diagnostic::error(
                "undeclared-name",
                name.range(),
                format!("`{}` is not declared", name.text()),
            );
            found.push(match (count < MAX_SUGGESTIONS).then(|| self.nearest(name)).flatten() {
                Some(meant) => error.with_help(format!("did you mean `{meant}`?")),
                None => error,
            });
        }
        let unused = self
            .symbols()
            .filter(|it| it.declaration().own_binding().must_be_used && !it.is_public());
        found.extend(
            unused.filter(|it| it.references().all(|name| name.usage() == Usage::Writes)).map(
                |it| {
                    Diagnostic::warning(
                        "unused-name",
                        it.declaration().range(),
                        format!("`{}` is never used", it.text()),
                    )
                },
            ),
        );
        self.plan.hooks.iter().for_each(|hook| hook.check(self, &mut found));
        found.sort_by_key(|problem| problem.range.start());
        found.dedup_by(|next, first| next.range == first.range && next.code == first.code);
        found
    }

    /// The visible name that `name` is likeliest to be a misspelling of.
    fn nearest<'n>(&'n self, name: Name<'n>) -> Option<&'n str> {
        let texts = name
            .rivals()
            .take(MAX_COMPARED)
            .map(Symbol::text)
            .chain(self.known().map(|it| -> &'n str { it }));
        let distance =
            |text: &str| strsim::osa_distance(&text.to_lowercase(), &name.text().to_lowercase());
        texts
            .min_by_key(|text| distance(text))
            .filter(|text| distance(text) <= name.text().len() / 3)
    }
}
