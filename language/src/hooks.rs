//! Hooks by name.

use std::fmt;
use std::sync::Arc;

use smalti_lexer::Hook;
use smalti_print::LayoutHook;
use smalti_scope::NameHook;
use smol_str::SmolStr;

/// The hooks that a definition can name: those of the lexer, of names, and of layout.
#[derive(Clone, Default)]
pub(crate) struct Hooks(Named<dyn Hook>, Named<dyn NameHook>, Named<dyn LayoutHook>);

type Named<T> = Vec<(SmolStr, Arc<T>)>;

fn find<T: ?Sized>(all: &Named<T>, name: &str) -> Option<Arc<T>> {
    all.iter().rfind(|(known, _)| known == name).map(|(_, hook)| hook.clone())
}

impl Hooks {
    pub(crate) fn add(&mut self, name: &str, hook: Arc<dyn Hook>) {
        self.0.push((name.into(), hook));
    }

    pub(crate) fn find(&self, name: &str) -> Option<Arc<dyn Hook>> {
        find(&self.0, name)
    }

    pub(crate) fn add_for_names(&mut self, name: &str, hook: Arc<dyn NameHook>) {
        self.1.push((name.into(), hook));
    }

    pub(crate) fn find_for_names(&self, name: &str) -> Option<Arc<dyn NameHook>> {
        find(&self.1, name)
    }

    pub(crate) fn add_for_layout(&mut self, name: &str, hook: Arc<dyn LayoutHook>) {
        self.2.push((name.into(), hook));
    }

    pub(crate) fn find_for_layout(&self, name: &str) -> Option<Arc<dyn LayoutHook>> {
        find(&self.2, name)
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
