pub(crate) fn check(_: smalti_ast::Node<'_>, _: &mut Vec<smalti_ast::Diagnostic>) {}
