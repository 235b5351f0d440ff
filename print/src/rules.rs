//! What a definition says about layout, as data.
#![allow(missing_docs, reason = "docs/format.md describes each clause that these stand for")]

use std::sync::Arc;

use smalti_ast::FieldId;
use smalti_lexer::TokenKind;
use smalti_scope::plan::Condition;
use smol_str::SmolStr;

use crate::{Hugged, Indent, LayoutHook, List, Placing, Wrap};

/// What stands between two tokens.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Tight,
    Space,
    /// Spaces, so that what follows is aligned with the lines around.
    Column,
    /// A line break if its group is broken, and otherwise nothing.
    Soft,
    /// A line break if its group is broken, and otherwise a space.
    Line,
    Hard,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Token(TokenKind),
    Field(FieldId),
}

/// The gap on one side of a token or a field.
#[derive(Debug, Clone, Copy)]
pub struct Spacing {
    pub target: Target,
    pub is_after: bool,
    pub gap: Gap,
}

/// What follows the last item of a list that is broken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trailing {
    AsWritten,
    Nothing,
    Token(TokenKind),
}

#[derive(Debug, Clone, Copy)]
pub enum Clause {
    List(List),
    Hugged(Hugged),
    Placing(Placing),
    Wrap(Wrap),
    Trailing(Trailing),
    Hugs,
    Leads,
    Last,
    Flush,
    Outdented,
    Verbatim,
    Documented,
    Hook(u32),
}

/// One `layout` item, for one node type.
#[derive(Debug, Clone, Default)]
pub struct Rule {
    pub conditions: Vec<Condition>,
    pub clauses: Vec<Clause>,
    pub spacings: Vec<Spacing>,
}

#[derive(Debug, Clone)]
pub struct Rules {
    /// For each node type, its rules. Where two speak of one thing, the later counts.
    pub of_nodes: Vec<Vec<Rule>>,
    /// The gaps that hold in every node.
    pub spacings: Vec<Spacing>,
    pub width: u32,
    pub indent: Indent,
    pub keeps_lines: bool,
    pub aligns_comments: bool,
    pub writes_semicolons: bool,
    /// The delimiter that strings get.
    pub quote: Option<SmolStr>,
    /// The texts of the comments that keep their owner as it is.
    pub switches: Vec<SmolStr>,
    /// How the comments begin that are about their owner alone, and so go when it does.
    pub attached: Vec<SmolStr>,
    pub hook_names: Vec<SmolStr>,
    pub hooks: Vec<Arc<dyn LayoutHook>>,
}

impl Default for Rules {
    fn default() -> Rules {
        Rules {
            of_nodes: Vec::new(),
            spacings: Vec::new(),
            width: 80,
            indent: Indent::Spaces(4),
            keeps_lines: false,
            aligns_comments: false,
            writes_semicolons: false,
            quote: None,
            switches: vec!["smalti-ignore".into()],
            attached: vec!["/**".into(), "///".into()],
            hook_names: Vec::new(),
            hooks: Vec::new(),
        }
    }
}
