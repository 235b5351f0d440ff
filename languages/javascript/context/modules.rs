//! The rules on what a module exports.

use std::borrow::Cow;
use std::collections::HashMap;

use smalti_ast::{Diagnostic, Node};
use smalti_lexer::TextRange;
use smalti_scope::Usage;

use super::{Review, key_name};

pub(super) fn exports<'a>(review: &mut Review<'_, 'a>, program: Node<'a>) {
    let (names, mut all) = (review.names, Vec::<(Cow<'_, str>, TextRange)>::new());
    for item in program.children().filter(|it| it.kind().starts_with("Export") && !review.is_typed)
    {
        let exported = item.list("specifiers").chain([item]).filter_map(|it| it.field("exported"));
        all.extend(exported.filter_map(|name| Some((key_name(name)?, name.range()))));
        if item.kind() == "ExportDefaultDeclaration" {
            all.push(("default".into(), item.range()));
        } else if item.field("declaration").is_some() {
            let declared = names.inside(item).filter(|it| it.usage() == Usage::Declares);
            let public = declared.filter(|it| it.symbol().is_some_and(|it| it.is_public()));
            all.extend(public.map(|name| (name.spelling().into(), name.range())));
        } else {
            let free = names.inside(item).filter(|it| it.is_reference() && it.symbol().is_none());
            review.found.extend(free.map(|name| {
                Diagnostic::error(
                    "undeclared-name",
                    name.range(),
                    format!("`{}` is not declared", name.text()),
                )
            }));
        }
    }
    let mut firsts = HashMap::new();
    for (name, range) in all {
        if let Some(first) = firsts.insert(name.clone(), range) {
            review.report_twice(first, range, format!("`{name}` is exported twice"));
        }
    }
}
