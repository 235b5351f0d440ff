//! A compiled language.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use smalti_ast::combinators::Handles;
use smalti_ast::{CoverTree, Frontend, Lowering, RuleError, Rules, Schema};
use smalti_lexer::{Config, Flags, MAX_TEXT, TextRange, Token, TokenKind, Vocabulary};
use smalti_opp::slips::Slips;
use smalti_opp::{Cover, Parser};
use smalti_preparse::Semicolons;
use smalti_scope::plan::Plan;
use smol_str::SmolStr;

use crate::check::Checks;
use crate::sources::Sources;
use crate::{Check, DefinitionError, Loader, Parse};

/// A frontend for one language. It is cheap to clone, and threads can share it.
#[derive(Clone)]
pub struct Language {
    pub(crate) tables: Arc<Tables>,
    /// What services have worked out from the tables, one value of each type.
    derived: Arc<Mutex<Vec<Arc<dyn Any + Send + Sync>>>>,
    pub(crate) checks: Checks,
    planned: Planned,
    plan: Arc<OnceLock<Plan>>,
    /// What its definition says about layout.
    pub(crate) layout: Arc<smalti_print::rules::Rules>,
}

/// What a language's definition says about names.
#[derive(Clone)]
pub(crate) enum Planned {
    Now(Arc<Plan>),
    /// It is worked out when a parse first asks for its names, so that loading does not wait for it.
    Later(fn(&Language) -> Plan),
}

#[derive(Debug)]
pub(crate) struct Tables {
    pub(crate) name: SmolStr,
    pub(crate) extensions: Vec<SmolStr>,
    pub(crate) frontend: Arc<Frontend>,
    pub(crate) sources: Sources,
}

/// What a definition says, before the tables are built.
pub(crate) struct Parts {
    pub(crate) name: SmolStr,
    pub(crate) extensions: Vec<SmolStr>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) config: Config,
    pub(crate) semicolons: Semicolons,
    pub(crate) slips: Slips,
    pub(crate) rules: Rules,
    pub(crate) sources: Sources,
}

impl Language {
    /// Whether it and `other` come from one loading of a definition. Kinds of tokens and nodes then
    /// mean the same in both, which two languages of one name do not promise.
    pub fn is_clone_of(&self, other: &Language) -> bool {
        Arc::ptr_eq(&self.tables, &other.tables)
    }

    /// Loads the definition `text`. For more control, see [`Loader`].
    pub fn new(text: &str) -> Result<Language, DefinitionError> {
        Loader::new().load("<definition>", text)
    }

    /// Loads the definition in a file.
    pub fn from_file(path: impl AsRef<std::path::Path>) -> Result<Language, DefinitionError> {
        Loader::new().load_file(path)
    }

    pub(crate) fn assemble(parts: Parts) -> Result<Language, (RuleError, Box<Vocabulary>)> {
        let Parts { name, extensions, mut vocabulary, config, semicolons, slips, rules, sources } =
            parts;
        let (table, lowering) = match smalti_ast::compile(rules, &mut vocabulary) {
            Ok(compiled) => compiled,
            Err(error) => return Err((error, vocabulary.into())),
        };
        let parser = Parser::new(vocabulary, config, semicolons, table).with_slips(slips);
        let frontend = Arc::new(Frontend { parser, lowering });
        Ok(Language::of(Tables { name, extensions, frontend, sources }))
    }

    pub(crate) fn of(tables: Tables) -> Language {
        let planned = Planned::Later(crate::naming::inferred);
        Language {
            tables: Arc::new(tables),
            derived: Arc::default(),
            checks: Checks::default(),
            planned,
            plan: Arc::default(),
            layout: Arc::default(),
        }
    }

    pub(crate) fn with_layout(self, layout: Arc<smalti_print::rules::Rules>) -> Language {
        Language { layout, derived: Arc::default(), ..self }
    }

    pub(crate) fn with_plan(self, planned: Planned) -> Language {
        Language { planned, plan: Arc::default(), ..self }
    }

    /// What its definition says about names.
    #[doc(hidden)]
    pub fn plan(&self) -> &Plan {
        match &self.planned {
            Planned::Now(plan) => plan,
            Planned::Later(make) => self.plan.get_or_init(|| make(self)),
        }
    }

    /// This language, with one more check run on each AST.
    pub fn with_check(&self, check: impl Check + 'static) -> Language {
        self.with_checks(vec![Arc::new(check)])
    }

    pub(crate) fn with_checks(&self, more: Vec<Arc<dyn Check>>) -> Language {
        Language { checks: self.checks.with(more, self.schema()), ..self.clone() }
    }

    /// What its definition calls it.
    pub fn name(&self) -> &str {
        &self.tables.name
    }

    /// The extensions of its files, with no dot.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        self.tables.extensions.iter().map(SmolStr::as_str)
    }

    /// Its node types and rules.
    pub fn schema(&self) -> &Schema {
        self.lowering().schema()
    }

    /// Its lexer, preparser and cover parser.
    pub fn parser(&self) -> &Parser {
        &self.tables.frontend.parser
    }

    /// What turns its cover trees into ASTs.
    #[doc(hidden)]
    pub fn lowering(&self) -> &Lowering {
        &self.tables.frontend.lowering
    }

    /// What `derive` makes of this language. It is made once for all its clones, and kept for as long
    /// as they are, so it must not hold one of them.
    #[doc(hidden)]
    pub fn derived<T: Any + Send + Sync>(&self, derive: impl FnOnce(&Language) -> T) -> Arc<T> {
        let all = || self.derived.lock().unwrap_or_else(PoisonError::into_inner);
        let known = all().iter().find_map(|known| known.clone().downcast().ok());
        known.unwrap_or_else(|| {
            let made = Arc::new(derive(self));
            all().push(made.clone());
            made
        })
    }

    /// Finds its forms and tokens by name, for lowering with [combinators](smalti_ast::combinators).
    pub fn handles(&self) -> Handles<'_> {
        Handles::new(self.parser())
    }

    /// Parses any text as far as its cover tree, and makes no AST.
    pub fn parse_cover(&self, text: impl Into<String>) -> CoverTree {
        let text = text.into();
        let cover = self.parser().parse(&text);
        CoverTree::new(self.tables.frontend.clone(), text, cover)
    }

    /// Parses any text. A `String` is kept, and a `&str` is copied.
    pub fn parse(&self, text: impl Into<String>) -> Parse {
        let text = text.into();
        let cover = self.parser().parse(&text);
        let mut parse = self.lower(text, cover);
        parse.run_checks(None);
        parse
    }

    /// Parses `text` as one term of the sort called `sort`; `None` if there is no such sort. The root
    /// is a `Fragment` whose child is the term. Checks are not run on it, and an edit parses it anew.
    pub fn parse_as(&self, sort: &str, text: impl Into<String>) -> Option<Parse> {
        let sorts = self.parser().table().grammar().sorts.iter();
        let start = sorts.filter(|known| known.name == sort).find_map(|sort| sort.transition)?;
        Some(self.parse_after(start, text.into()))
    }

    /// The names that [`parse_as`](Self::parse_as) takes.
    pub fn sorts(&self) -> impl Iterator<Item = &str> {
        let sorts = self.parser().table().grammar().sorts.iter();
        sorts.filter(|sort| sort.transition.is_some()).map(|sort| sort.name.as_str())
    }

    /// Parses `text` as a term of the sort whose transition token is `start`.
    pub(crate) fn parse_after(&self, start: TokenKind, text: String) -> Parse {
        let parser = self.parser();
        let cover = if text.len() > MAX_TEXT {
            parser.parse(&text)
        } else {
            let mut tokens = parser.preparse(&text).0;
            tokens.insert(0, Token::new(start, TextRange::default(), Flags::SYNTHETIC));
            parser.meld(&text, tokens)
        };
        Parse { fragment: Some(start), ..self.lower(text, cover) }
    }

    /// Lowers a cover tree that this language's [`parser`](Self::parser) made of `text`. Checks are
    /// not run on it.
    #[doc(hidden)]
    pub fn lower(&self, text: String, cover: Cover) -> Parse {
        let (ast, diagnostics) =
            CoverTree::new(self.tables.frontend.clone(), text, cover).into_ast();
        Parse { language: self.clone(), ast, diagnostics, is_quiet: false, fragment: None }
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Language({})", self.name())
    }
}
