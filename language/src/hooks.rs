//! Hooks by name.

use std::fmt;
use std::sync::Arc;

use smalti_lexer::Hook;
use smalti_scope::NameHook;
use smol_str::SmolStr;

/// The lexer hooks that a `hook` setting can name, and the hooks on names that a `hook` clause can.
#[derive(Clone, Default)]
pub(crate) struct Hooks(Vec<(SmolStr, Arc<dyn Hook>)>, Vec<(SmolStr, Arc<dyn NameHook>)>);

impl Hooks {
    pub(crate) fn add(&mut self, name: &str, hook: Arc<dyn Hook>) {
        self.0.push((name.into(), hook));
    }

    pub(crate) fn find(&self, name: &str) -> Option<Arc<dyn Hook>> {
        self.0.iter().rfind(|(known, _)| known == name).map(|(_, hook)| hook.clone())
    }

    pub(crate) fn add_for_names(&mut self, name: &str, hook: Arc<dyn NameHook>) {
        self.1.push((name.into(), hook));
    }

    pub(crate) fn find_for_names(&self, name: &str) -> Option<Arc<dyn NameHook>> {
        self.1.iter().rfind(|(known, _)| known == name).map(|(_, hook)| hook.clone())
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(name, _)| name.as_str())
    }
}

impl fmt::Debug for Hooks {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.names()).finish()
    }
}
