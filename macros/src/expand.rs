//! Checks a template, and writes the call that fills it.

use std::ops::Range;
use std::path::Path;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use smalti_quasi::{Error, Template, generated};

use crate::arguments::{Arguments, Mistake};
use crate::definition;

/// The names that not even `r#` makes a variable of.
const NO_VARIABLES: [&str; 4] = ["_", "crate", "super", "Self"];

pub(crate) fn expand(input: TokenStream, folder: &Path) -> Result<TokenStream, Mistake> {
    let Arguments { language, template, named } = Arguments::read(input)?;
    let (language, definition) = definition::load(&language, folder)?;
    let (text, span) = (&template.text, template.span);
    let template =
        Template::new(&language, text).map_err(|error| Mistake::new(span, show(&error)))?;
    let holes = generated::holes(&template);
    let hole_name = |name: &Ident| name.to_string().trim_start_matches("r#").to_owned();
    for (at, (name, _)) in named.iter().enumerate() {
        if holes.iter().all(|(hole, _)| *hole != hole_name(name)) {
            return Err(Mistake::new(name.span(), format!("the template has no hole `{name}`")));
        } else if named[..at].iter().any(|(earlier, _)| earlier == name) {
            return Err(Mistake::new(name.span(), format!("the hole `{name}` is given twice")));
        }
    }
    let value = |&(hole, may_be_list): &(&str, bool)| {
        let given = named.iter().find(|(name, _)| hole_name(name) == hole);
        let value =
            given.map_or_else(|| variable(hole, span), |(_, value)| Ok(quote!((#value))))?;
        Ok(match may_be_list {
            true => quote!((#hole, #value.smalti_hole_value())),
            false => quote!((#hole, ::smalti::quasi::Splice::to_value(&#value))),
        })
    };
    let values = holes.iter().map(value).collect::<Result<Vec<_>, Mistake>>()?;
    let lazy = Ident::new("SMALTI_TEMPLATE", Span::mixed_site());
    let support = quote!(::smalti::quasi::generated);
    let place = quote!(::core::concat!("<quasi! at ", ::core::file!(), ":", ::core::line!(), ">"));
    Ok(quote!({
        #[allow(unused_imports)]
        use #support::{Borrowed as _, Iterated as _};
        static #lazy: #support::Lazy = #support::Lazy::new();
        #lazy.fill((#support::Definition::#definition, #place, #text), [#(#values),*])
    }))
}

/// With the template's span, the name is looked up where the template was written.
fn variable(hole: &str, span: Span) -> Result<TokenStream, Mistake> {
    let is_name = hole.parse::<TokenStream>().is_ok_and(|tokens| tokens.into_iter().count() == 1);
    match hole {
        "self" => Ok(Ident::new(hole, span).into_token_stream()),
        _ if is_name && !NO_VARIABLES.contains(&hole) => {
            Ok(Ident::new_raw(hole, span).into_token_stream())
        }
        _ => Err(Mistake::new(span, format!("the hole `{hole}` cannot name a variable"))),
    }
}

/// A span cannot point inside a literal, so the message shows the place.
fn show(error: &Error) -> String {
    let (text, diagnostic) = (&*error.problem().text, error.diagnostic());
    let Range { start, end } = Range::<usize>::from(diagnostic.range);
    let from = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line = text[from..].lines().next().unwrap_or_default();
    let before = text[from..start].trim_start().chars().count();
    let marks = "^"
        .repeat(text[start..end].lines().next().map_or(1, |marked| marked.chars().count()).max(1));
    let help = diagnostic.help.as_ref().map_or(String::new(), |help| format!("\nhelp: {help}"));
    format!("{}\n  {}\n  {:before$}{marks}{help}", diagnostic.message, line.trim_start(), "")
}
