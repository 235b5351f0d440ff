//! Tokens that rules name, and that the lexer never makes.

use smalti_lexer::{Role, TokenKind};

use crate::Language;
use crate::draft::{Draft, DraftRule};
use crate::mistake::Mistake;
use crate::syntax::{Shape, TokenItem, Word};

/// The error for a class of tokens that a rule of its name hides.
pub(crate) fn hidden_token(draft: &Draft, token: &TokenItem) -> Option<Mistake> {
    let (name, rule) = (&token.name, &draft.rules[draft.find(&token.name.text)?]);
    let message = format!("`{}` is both a class of tokens and a rule", name.text);
    let mistake = name.span.error("duplicate-rule", message);
    Some(mistake.label(rule.name.span, "this is the rule").help("rename one of them"))
}

/// The error for a pattern whose texts are all lexed as something else.
pub(crate) fn dead_pattern(
    language: &Language,
    draft: &Draft,
    token: &TokenItem,
) -> Option<Mistake> {
    let (lexer, name) = (language.parser().lexer(), &token.name.text);
    let kind = lexer.vocabulary().class(name).filter(|_| draft.is_own(token.name.span))?;
    let is_alive = lexer.pattern_examples().iter().any(|(found, _)| *found == kind);
    (!is_alive).then(|| {
        let message = format!("the lexer cannot make `{name}`: another token takes each of its texts");
        token.pattern.span.error("impossible-token", message).help(
            "a keyword, punctuation or an earlier pattern wins a tie, and no token begins with white space",
        )
    })
}

/// The warning for a class of tokens that no rule names.
pub(super) fn unused(draft: &Draft, token: &TokenItem) -> Option<Mistake> {
    let (name, mut terms) = (&token.name, draft.rules.iter().flat_map(DraftRule::terms));
    let is_used = terms.any(|it| matches!(&it.shape, Shape::Reference(to, _) if *to == name.text));
    let message = format!("no rule names `{}`, so each such token is an error", name.text);
    (!is_used).then(|| name.span.warning("unused-rule", message))
}

/// The error for a token in quotes, or a class of tokens, that the lexer never makes.
pub(crate) fn impossible_token(language: &Language, word: &Word) -> Option<Mistake> {
    let (text, lexer) = (word.text.as_str(), language.parser().lexer());
    let (why, help) = match word.quoted {
        true => text.split(' ').find_map(|part| misread(language, part))?,
        false => {
            let has_quoted = |kind| lexer.config().quoted.iter().any(|quoted| quoted.kind == kind);
            let mut hooks = lexer.config().hooks.iter();
            let kind = lexer.vocabulary().class(text);
            let has_pattern = lexer.pattern_examples().iter().any(|(it, _)| Some(*it) == kind);
            let has_sigil = lexer.config().names.sigils.iter().any(|(_, it)| Some(*it) == kind);
            let help = match text {
                _ if has_pattern => return None,
                _ if has_sigil && lexer.example(kind?, &lexer.plain_name()).is_none() => {
                    "its sigil begins a comment or a string; choose another, or write a `token`"
                }
                _ if hooks.any(|hooked| hooked.hook().tokens().contains(&text)) => return None,
                "Regex" if lexer.config().regexes.is_none() => "add a `regex` setting",
                "String" if !has_quoted(TokenKind::STRING) => {
                    r#"add a setting such as `string "\"";`"#
                }
                "TemplateText" if !has_quoted(TokenKind::TEMPLATE_TEXT) => {
                    "add a `template` setting"
                }
                "Operator" if lexer.vocabulary().with_role(Role::Operator).is_empty() => {
                    "add a `custom operators` setting"
                }
                "Comment" | "Whitespace" => {
                    "comments and whitespace lie between tokens, where rules do not see them"
                }
                _ => return None,
            };
            ("no text is a token of this class".into(), help)
        }
    };
    Some(
        word.span
            .error("impossible-token", format!("the lexer cannot make `{text}`: {why}"))
            .help(help),
    )
}

/// What the lexer takes the token `text` for, if not for itself, and advice.
fn misread(language: &Language, text: &str) -> Option<(String, &'static str)> {
    let lexer = language.parser().lexer();
    let (vocabulary, mut found) = (lexer.vocabulary(), None);
    // What stands before a token can decide whether it begins a regex or a comment.
    for before in ["", "0 "] {
        let tokens = lexer.tokenize(&format!("{before}{text}"));
        found = tokens
            .iter()
            .find(|token| usize::from(token.start) == before.len())
            .map(|token| token.kind);
        if found.is_some_and(|kind| {
            kind == vocabulary.literal(text).unwrap_or(kind)
                || vocabulary.role(kind) == Role::Punctuation
        }) {
            return None;
        }
    }
    Some(match found {
        None | Some(TokenKind::COMMENT) => (
            "it begins a comment".into(),
            "choose another token, or other comments after `comment none;`",
        ),
        Some(kind) if vocabulary.is_word(kind) => (
            "a word ends where symbols begin".into(),
            "write the word and the symbols as two tokens, or let names hold the symbol with `names extra`",
        ),
        Some(kind) => (
            format!("it begins a token of the class `{}`", vocabulary.text(kind)),
            "choose another token, or change the setting that makes that class",
        ),
    })
}
