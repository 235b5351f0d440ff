//! What `javascript.smalti` cannot say.

mod context;
mod early_errors;
pub(crate) mod layout;

use std::sync::Arc;

use smalti_ast::Check;

pub(crate) fn check() -> Arc<dyn Check> {
    Arc::new(early_errors::EarlyErrors)
}

pub(crate) const NAME_HOOKS: &[(&str, crate::MakeNameHook)] =
    &[("javascript", || Arc::new(context::Context))];
