//! What `jsx.smalti` cannot say: how tags and text are lexed, and that tags pair up.

mod elements;
mod matching_tags;

use std::sync::Arc;

use smalti_ast::Check;

use crate::MakeHook;
use elements::Elements;

pub(crate) const HOOKS: &[(&str, MakeHook)] = &[
    ("jsx", || Arc::new(Elements { generics: false })),
    ("tsx", || Arc::new(Elements { generics: true })),
];

pub(crate) fn check() -> Arc<dyn Check> {
    Arc::new(matching_tags::MatchingTags)
}
