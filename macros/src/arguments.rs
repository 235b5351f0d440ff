//! What stands between the parentheses of `quasi!`.

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::quote_spanned;

const USAGE: &str = r#"write `quasi!(js, "template")` or `quasi!("path.smalti", "template")`"#;

/// A compile error.
#[derive(Debug)]
pub(crate) struct Mistake {
    pub(crate) span: Span,
    pub(crate) message: String,
}

impl Mistake {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> Mistake {
        Mistake { span, message: message.into() }
    }

    pub(crate) fn report(self) -> TokenStream {
        let message = self.message;
        quote_spanned!(self.span => ::core::compile_error!(#message))
    }
}

/// A word or the value of a string literal, and where it stands.
pub(crate) struct Spelled {
    pub(crate) text: String,
    pub(crate) span: Span,
    pub(crate) is_string: bool,
}

pub(crate) struct Arguments {
    pub(crate) language: Spelled,
    pub(crate) template: Spelled,
    pub(crate) named: Vec<(Ident, TokenStream)>,
}

impl Arguments {
    pub(crate) fn read(input: TokenStream) -> Result<Arguments, Mistake> {
        let tokens: Vec<TokenTree> = input.into_iter().collect();
        let usage = |at: Option<&TokenTree>| {
            Mistake::new(at.map_or(Span::call_site(), TokenTree::span), USAGE)
        };
        let language = tokens.first().and_then(spelled).ok_or_else(|| usage(tokens.first()))?;
        let template =
            tokens.get(2).and_then(spelled).filter(|found| found.is_string && is(&tokens[1], ','));
        let template = template.ok_or_else(|| usage(tokens.get(2)))?;
        let mut rest = &tokens[3..];
        rest =
            rest.split_last().filter(|(last, _)| is(last, ',')).map_or(rest, |(_, others)| others);
        let mut named = Vec::new();
        while !rest.is_empty() {
            let end =
                (1..rest.len()).find(|&at| name_at(&rest[at..]).is_some()).unwrap_or(rest.len());
            let Some(name) = name_at(rest).filter(|_| end > 3) else {
                let span = rest.get(1).unwrap_or(&rest[0]).span();
                return Err(Mistake::new(span, "after the template, write `, hole = value`"));
            };
            named.push((name.clone(), rest[3..end].iter().cloned().collect()));
            rest = &rest[end..];
        }
        Ok(Arguments { language, template, named })
    }
}

fn is(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(found) if found.as_char() == symbol)
}

/// The name, if `tokens` begin with `, name =`. Other commas, as in `|a, b|`, belong to a value.
fn name_at(tokens: &[TokenTree]) -> Option<&Ident> {
    let [comma, TokenTree::Ident(name), TokenTree::Punct(equals), rest @ ..] = tokens else {
        return None;
    };
    let is_longer = equals.spacing() == Spacing::Joint
        && rest.first().is_some_and(|next| is(next, '=') || is(next, '>'));
    (is(comma, ',') && equals.as_char() == '=' && !is_longer).then_some(name)
}

fn spelled(token: &TokenTree) -> Option<Spelled> {
    let span = token.span();
    match token {
        TokenTree::Ident(word) => Some(Spelled { text: word.to_string(), span, is_string: false }),
        TokenTree::Literal(literal) => {
            let text = litrs::StringLit::parse(literal.to_string()).ok()?.value().into();
            Some(Spelled { text, span, is_string: true })
        }
        // An argument that another macro passed on comes in invisible brackets.
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            spelled(&group.stream().into_iter().next()?)
        }
        _ => None,
    }
}
