//! Macros: rewrites that recurse, may be of forms that no rule knows, and keep their names apart.
//!
//! Expansion goes in rounds, from the outside in. Each round replaces the outermost uses and parses
//! the result, so a macro sees its arguments as they were written.

mod definitions;
mod expander;
mod expansion;
mod hygiene;
mod mask;

use std::fmt;
use std::sync::Arc;

use smalti_language::Language;
use smalti_lexer::{TextRange, TokenKind};

pub use expansion::{Expansion, MacroUse};

use crate::grammar::Dialect;
use crate::origin::{Source, text_range};
use crate::syntax::{Part, Quoted};
use crate::{Code, Error, Match, Pattern, Template};

type Closure = dyn Fn(&Match) -> Result<Code, Error> + Send + Sync;

#[derive(Clone)]
enum Action {
    Template(Template),
    Closure(Arc<Closure>),
}

#[derive(Clone)]
struct Rule {
    /// The first word of its pattern, or else the pattern.
    name: Arc<str>,
    pattern: Pattern,
    /// Whether its pattern is neither an expression nor statements, so that it is matched on tokens.
    is_foreign: bool,
    action: Action,
}

/// `unless (${c}) ${s}` does parse, with `;` in its last hole, but not with a name there.
fn is_foreign(quoted: &Quoted) -> bool {
    let has_name = quoted.body.parts.iter().any(|part| part.kind() == Some(TokenKind::NAME));
    let is_native = quoted.home.as_ref().is_some_and(|(home, plan)| {
        *home < quoted.dialect.main_homes().len() && !quoted.covers && (plan.is_plain || !has_name)
    });
    !is_native && matches!(quoted.body.parts.first(), Some(Part::Token(_)))
}

impl Rule {
    fn new(mut quoted: Quoted, action: Action) -> Result<Rule, Error> {
        let checked = quoted.check(false);
        let is_foreign = is_foreign(&quoted);
        if !is_foreign && (checked.is_err() || quoted.covers) {
            let range = text_range(quoted.body.range.clone());
            let unknown =
                || quoted.source.error("bad-macro", range, "this is not a form of the language");
            let help = "a new form must begin with a word or a symbol, not with a hole";
            return Err(checked.err().unwrap_or_else(unknown).with_help(help));
        }
        let is_word = |part: &&Part| {
            part.kind().is_some_and(|kind| quoted.dialect.vocabulary().is_word(kind))
        };
        let word =
            quoted.body.parts.iter().find(is_word).map(|part| &quoted.source.text[part.range()]);
        let name = word.map_or_else(|| crate::error::excerpt(quoted.text()).into(), Arc::from);
        let pattern = Pattern::of(quoted)?;
        if let Action::Template(template) = &action {
            template.check_holes(&pattern.steps)?;
        }
        Ok(Rule { name, pattern, is_foreign, action })
    }
}

/// The macros of one language, in the order in which they are tried.
///
/// ```
/// # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
/// use smalti::quasi::Macros;
/// use smalti::toy;
///
/// let expansion = Macros::new(toy()).expand(r"
///     macro \< unless (${test}) { ${...body} } \> => \< if (!${test}) { ${...body} } \>;
///     unless (a || b) { stop(); }
/// ");
/// assert_eq!(expansion.text().trim(), "if (!(a || b)) { stop(); }");
/// assert!(expansion.diagnostics().is_empty());
/// ```
#[derive(Clone)]
pub struct Macros {
    /// With its own checks, which the dialect's language may lack.
    language: Language,
    dialect: Arc<Dialect>,
    rules: Vec<Rule>,
    max_depth: usize,
    max_growth: usize,
}

impl Macros {
    /// How deep uses may nest, in the source and in templates together, unless set otherwise.
    pub const DEFAULT_MAX_DEPTH: usize = 256;
    /// How many bytes longer than its source an expansion may be, unless set otherwise.
    pub const DEFAULT_MAX_GROWTH: usize = 1 << 20;

    /// No macros but those that each text defines.
    pub fn new(language: &Language) -> Macros {
        let (max_depth, max_growth) = (Macros::DEFAULT_MAX_DEPTH, Macros::DEFAULT_MAX_GROWTH);
        let (dialect, language) = (Dialect::of(language), language.clone());
        Macros { language, dialect, rules: Vec::new(), max_depth, max_growth }
    }

    /// Sets how deep uses may nest.
    pub fn with_max_depth(self, max_depth: usize) -> Macros {
        Macros { max_depth, ..self }
    }

    /// Sets how many bytes longer than its source an expansion may be.
    pub fn with_max_growth(self, max_growth: usize) -> Macros {
        Macros { max_growth, ..self }
    }

    /// Adds the definitions of a macro file, which holds nothing else but comments.
    pub fn read(&mut self, name: &str, text: &str) -> Result<(), Error> {
        let source = Source::new(name, text);
        let found = definitions::find(&self.dialect, &source)?;
        let mut tokens =
            self.dialect.lexer().tokenize(&definitions::blanked(text, &found, ' ')).into_iter();
        if let Some(stray) = tokens.find(|token| token.start < token.end) {
            let error = source.error(
                "bad-macro",
                stray.range(),
                "a macro file holds only macro definitions",
            );
            return Err(error.with_help(definitions::USAGE));
        }
        self.rules.extend(definitions::rules(&self.dialect, &source, found, &self.rules)?);
        Ok(())
    }

    /// Adds a macro that `expand` computes. Names that its templates bind are kept apart too.
    pub fn define(
        &mut self,
        pattern: &str,
        expand: impl Fn(&Match) -> Result<Code, Error> + Send + Sync + 'static,
    ) -> Result<(), Error> {
        let quoted = Quoted::read(&self.dialect, Source::new("<pattern>", pattern))?;
        self.rules.push(Rule::new(quoted, Action::Closure(Arc::new(expand)))?);
        Ok(())
    }

    /// False if [`expand`](Macros::expand) would surely give `text` back. This does not parse it.
    pub fn may_apply(&self, text: &str) -> bool {
        definitions::starts(text).next().is_some()
            || self.rules.iter().any(|rule| rule.pattern.may_match(text))
    }

    /// Where `text` defines macros, in order. There are none if one definition cannot be read.
    pub fn definitions(&self, text: &str) -> Vec<TextRange> {
        let found = definitions::find(&self.dialect, &Source::new("", text)).unwrap_or_default();
        found.into_iter().map(|found| text_range(found.range)).collect()
    }

    /// Expands these macros, and then those that `text` defines, and removes the definitions.
    pub fn expand(&self, text: &str) -> Expansion {
        expander::Expander::new(self, text).run()
    }
}

impl fmt::Debug for Macros {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.rules.iter().map(|rule| &rule.pattern)).finish()
    }
}
