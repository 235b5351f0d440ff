//! What a language makes of a text.

use smalti_ast::{Ast, Diagnostic, Edit, EditError, Node};
use smalti_lexer::{Flags, TextRange, TextSize, Token, TokenKind};
use smalti_opp::{Cover, Flat, Obligation, ObligationKind, SyntaxNode};
use smalti_scope::{Names, Options};

use crate::Language;
use crate::soundness::Damage;

/// A text with its trees and its problems. Every text has one.
#[derive(Debug, Clone)]
pub struct Parse {
    pub(crate) language: Language,
    pub(crate) ast: Ast,
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// Whether the checks on nodes have run, and found nothing.
    pub(crate) is_quiet: bool,
    /// The transition token of the sort, if the text was parsed as one term.
    pub(crate) fragment: Option<TokenKind>,
}

impl Parse {
    /// The language that made it.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// The text.
    pub fn text(&self) -> &str {
        self.ast.text()
    }

    /// The root of the AST.
    pub fn ast(&self) -> Node<'_> {
        self.ast.root()
    }

    /// The problems, in order of place.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Whether no diagnostic is an error.
    pub fn is_valid(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// The cover tree as a lossless rowan tree. Each call builds it anew.
    pub fn syntax(&self) -> SyntaxNode {
        self.ast.cover_tree().syntax()
    }

    /// The cover tree, stored flat.
    pub fn cover(&self) -> &Cover {
        self.ast.cover_tree().cover()
    }

    /// The cover tree in preorder. [`Parse::input`] makes it an input for `nom`.
    pub fn flatten(&self) -> Vec<Flat> {
        self.cover().flatten(self.language.parser().table(), None)
    }

    /// Elements of [`Parse::flatten`] as an input for `nom`.
    pub fn input<'a>(&'a self, elements: &'a [Flat]) -> smalti_ast::flat::Input<'a> {
        smalti_ast::flat::Input::new(self.language.parser(), &self.ast, elements)
    }

    /// What the text owes before it is a program, in order of place.
    pub fn obligations(&self) -> Vec<Obligation> {
        self.cover().obligations(self.language.parser().table())
    }

    /// The text with its obligations shown in place: `⟦)⟧` for a ghost, `‹Expr›` for a missing
    /// operand, `‹operator›` for a missing operator, `⟪…⟫` around a term of the wrong sort, and `⸢…⸣`
    /// around text that has no place.
    pub fn completed(&self) -> String {
        let parser = self.language.parser();
        let show = |owed: &Obligation| {
            let name = parser.lexer().vocabulary().text(owed.token);
            let text = match owed.kind {
                _ if !owed.range.is_empty() => format!("⸢{}⸣", &self.text()[owed.range]),
                ObligationKind::Ghost | ObligationKind::Unmolded => {
                    match parser.spelling(owed.token).as_deref() {
                        Some("") => String::new(),
                        spelling => format!("⟦{}⟧", spelling.unwrap_or(name)),
                    }
                }
                ObligationKind::Transition
                    if Some(owed.token) == parser.table().grammar().transition_end =>
                {
                    "⟫".into()
                }
                ObligationKind::Transition => "⟪".into(),
                _ => format!("‹{}›", name.trim_matches(['<', '>'])),
            };
            Edit::new(owed.range, text)
        };
        let edits: Vec<Edit> = self.obligations().iter().map(show).collect();
        Edit::apply(&edits, self.text()).unwrap_or_else(|_| self.text().into())
    }

    /// The edits that write out each semicolon that the language's policy inserted.
    pub fn inserted_semicolons(&self) -> Vec<Edit> {
        let table = self.language.parser().table();
        let inserted =
            |token: &Token| token.is(Flags::SYNTHETIC) && Some(token.kind) == table.semicolon();
        let tokens = self.cover().walk(table).filter_map(|(_, token)| token.filter(inserted));
        tokens.map(|token| Edit::new(TextRange::empty(token.start), ";")).collect()
    }

    /// Changes the text, and brings the trees and diagnostics up to date. They then equal those of a
    /// fresh parse. Gives the part of the new text that was parsed again. After an error nothing has changed.
    pub fn edit(&mut self, edit: &Edit) -> Result<TextRange, EditError> {
        if let Some(start) = self.fragment {
            let text = Edit::apply(std::slice::from_ref(edit), self.text())?;
            *self = self.language.parse_after(start, text);
            return Ok(TextRange::up_to(TextSize::of(self.text())));
        }
        let (range, diagnostics) = self.ast.edit(edit)?;
        self.diagnostics = diagnostics;
        self.run_checks(self.is_quiet.then_some(range));
        Ok(range)
    }

    /// Runs the checks, on what is `changed` if the rest is known to be quiet.
    pub(crate) fn run_checks(&mut self, changed: Option<TextRange>) {
        let (damage, checks) = (Damage::of(self), &self.language.checks);
        self.is_quiet = checks.run(self.ast.root(), changed, &damage, &mut self.diagnostics);
        self.diagnostics.sort_by_key(|found| found.range.start());
    }

    /// Its scopes, and what each declaration and reference in it stands for. Each call finds them anew.
    pub fn names(&self) -> Names<'_> {
        Names::new(self.language.plan(), &self.ast, Options::default())
    }

    /// The same, with the names that scopes do not decide: members, keys, and those of imports and exports.
    pub fn names_and_members(&self) -> Names<'_> {
        Names::new(self.language.plan(), &self.ast, Options { members: true, mark: None })
    }

    /// The problems that need its [names](Parse::names), such as one that is declared twice. Those that
    /// a slip may have caused are left out. None is among [`Parse::diagnostics`].
    pub fn name_diagnostics(&self) -> Vec<Diagnostic> {
        let (mut found, damage) = (self.names().diagnostics(), Damage::of(self));
        let is_known = |found: &Diagnostic| {
            let first =
                self.diagnostics.partition_point(|it| it.range.start() < found.range.start());
            self.diagnostics
                .get(first)
                .is_some_and(|it| it.range.start() == found.range.start() && it.is_error())
        };
        found.retain(|found| !damage.may_cause(found, self.text()) && !is_known(found));
        found
    }
}
