//! What `javascript.smalti` cannot say.

mod early_errors;

use std::sync::Arc;

use smalti_ast::Check;

pub(crate) fn check() -> Arc<dyn Check> {
    Arc::new(early_errors::EarlyErrors)
}
