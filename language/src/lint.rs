//! What compiles, but cannot be what its author meant. Only the author's own files are looked at.

use rustc_hash::{FxHashMap, FxHashSet};
use smalti_ast::{AlternativeId, Lint};
use smalti_lexer::{Role, TokenKind};

use crate::Language;
use crate::draft::{Draft, DraftRule};
use crate::operators::Ladder;
use crate::prune::{is_operand, is_silent};
use crate::resolve::suggest;
use crate::survey::Usage;
use crate::syntax::{MAX_MISTAKES, Mistake, Shape, Term, Word};

/// The error for a token in quotes, or a class of tokens, that the lexer never makes.
pub(crate) fn impossible_token(language: &Language, word: &Word) -> Option<Mistake> {
    let (text, lexer) = (word.text.as_str(), language.parser().lexer());
    let (why, help) = match word.quoted {
        true => text.split(' ').find_map(|part| misread(language, part))?,
        false => {
            let has_quoted = |kind| lexer.config().quoted.iter().any(|quoted| quoted.kind == kind);
            let help = match text {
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

/// Every warning. `named` gives the draft's rule for each rule of `language`.
pub(crate) fn warnings(
    language: &Language,
    draft: &Draft,
    usage: &Usage,
    named: &[usize],
    ladders: &[Ladder],
) -> Vec<Mistake> {
    let mut all = dead_alternatives(language, draft, named);
    for rule in usage.parsed.iter().map(|&rule| &draft.rules[rule]) {
        let choices = rule.terms().filter(|term| matches!(term.shape, Shape::Choice(_)));
        for choice in choices.map(Term::parts).chain([&rule.alternatives[..]]) {
            repeated_alternatives(choice, &mut all);
        }
    }
    // A base may well have rules that what extends it has no use for.
    let unused =
        usage.unused.iter().filter(|&&rule| draft.find(&draft.rules[rule].name.text) == Some(rule));
    all.extend(unused.map(|&rule| &draft.rules[rule].name).filter(|name| name.span.file == 0).map(
        |name| {
            name.span
                .warning(
                    "unused-rule",
                    format!("`{}` never matches: no rule in use names it", name.text),
                )
                .help(format!(
                    "make it an alternative of another, as in `Statement |= {};`",
                    name.text
                ))
        },
    ));
    unset_facts(draft, &mut all);
    ladders.iter().for_each(|ladder| operators(draft, usage, ladder, &mut all));
    all.retain(|warning| !draft.bundled.contains(&warning.file));
    all
}

fn dead_alternatives(language: &Language, draft: &Draft, named: &[usize]) -> Vec<Mistake> {
    let written = |(rule, index): AlternativeId| {
        let rule = &draft.rules[*named.get(rule.index())?];
        Some((rule, rule.alternatives.get(index)?))
    };
    let describe = |rule: &DraftRule| match rule.alternatives.len() {
        1 => format!("`{}`", rule.name.text),
        _ => format!("this alternative of `{}`", rule.name.text),
    };
    let parser = language.parser();
    let is_own = |id| written(id).is_some_and(|(_, term)| draft.is_own(term.span));
    let word = |(id, lint): (AlternativeId, Lint)| {
        let (rule, term) = written(id)?;
        let never = |code, why: String| {
            term.span.warning(code, format!("{} never matches: {why}", describe(rule)))
        };
        Some(match lint {
            Lint::Shadowed(text, rival) => {
                let (winner, place) = written(rival)?;
                let name = if rival.0 == id.0 { "another".into() } else { format!("`{}`", winner.name.text) };
                never("shadowed-alternative", format!("`{text}` is read as {name}"))
                    .label(place.span, "this matches it first")
                    .help("list the more specific alternative first, or begin it with a condition such as `&(…)`")
            }
            Lint::Misparsed(text) => never("never-matches", format!("the cover tree of `{text}` has another shape")).help(
                "a token's role is settled by it and the next one, and operators group by precedence; begin the rule with a condition such as `&(…)`, or check the precedence of its tokens",
            ),
            Lint::Rejected(text) => {
                let message = format!("{} allows `{text}`, but the parser takes another way there and fails", describe(rule));
                term.span.warning("conflict", message).help(
                    "a token's role is settled by it and the next one; begin one of the rivals with a condition such as `&(Name Name)`, or make one a reading (`in`) of the other",
                )
            }
            Lint::Endless(sort) => {
                let sort = &parser.table().grammar().sorts[sort.index()].name;
                never("never-matches", format!("no text can finish its `{sort}`"))
                    .help(format!("give `{sort}` an alternative that does not need another `{sort}`"))
            }
            Lint::Unbalanced(bracket) => {
                let bracket = parser.lexer().vocabulary().text(bracket);
                let message = format!("{} has a `{bracket}` without its partner", describe(rule));
                term.span.warning("unbalanced-brackets", message).help(
                    "keep both brackets of a pair in one form: conditions and recovery take what is between them as one group",
                )
            }
            _ => never("never-matches", "no token can pass its conditions".into())
                .help("compare what stands after `&`, `!` or `-` with the token that must come next"),
        })
    };
    language.lowering().lint(parser, is_own).into_iter().filter_map(word).collect()
}

/// Warns of each alternative that takes the same tokens as an earlier one, as written.
fn repeated_alternatives(choice: &[Term], all: &mut Vec<Mistake>) {
    let mut seen: FxHashMap<String, &Term> = FxHashMap::default();
    for term in choice {
        let first = *seen.entry(skeleton(term)).or_insert(term);
        let is_reported = |known: &Mistake| {
            (known.file, known.diagnostic.range) == (term.span.file, term.span.range)
        };
        if !std::ptr::eq(first, term) && all.len() < MAX_MISTAKES && !all.iter().any(is_reported) {
            let warning = term.span.warning(
                "shadowed-alternative",
                "this alternative never matches: an earlier one takes the same tokens",
            );
            all.push(
                warning.label(first.span, "this matches them first").help("remove one of them"),
            );
        }
    }
}

/// A text that two terms share if they differ only in their fields.
fn skeleton(term: &Term) -> String {
    let parts = term.parts().iter().map(skeleton).filter(|part| !part.is_empty());
    let parts: Vec<String> = parts.collect();
    let head = match &term.shape {
        Shape::Literal(text) => return format!("{text:?}"),
        Shape::Field { .. } | Shape::Constant(..) | Shape::Sequence(_) => return parts.join(" "),
        Shape::Reference(name, _) => name.to_string(),
        Shape::Repeat { may_be_empty, trailing, .. } => format!("*{may_be_empty}{trailing}"),
        other => format!("{:?}", std::mem::discriminant(other)),
    };
    format!("{head}({})", parts.join(","))
}

/// Warns of each fact that `when` asks about and no `with` sets.
fn unset_facts(draft: &Draft, all: &mut Vec<Mistake>) {
    let facts = |built_in: &'static str| {
        draft.rules.iter().flat_map(move |rule| {
            let calls = rule.terms().filter(
                move |term| matches!(&term.shape, Shape::Reference(name, _) if name == built_in),
            );
            let terms = calls.filter_map(|call| call.parts().first()).flat_map(Term::descendants);
            terms.filter_map(move |term| match &term.shape {
                Shape::Reference(name, _) => Some((
                    name.as_str(),
                    term.span,
                    rule.parameters.iter().any(|known| known.text == *name),
                )),
                _ => None,
            })
        })
    };
    // A fact that is passed as an argument could be any.
    if facts("with").any(|(.., is_parameter)| is_parameter) {
        return;
    }
    let set: FxHashSet<&str> = facts("with").map(|(name, ..)| name).collect();
    let unset =
        facts("when").filter(|(name, _, is_parameter)| !is_parameter && !set.contains(name));
    all.extend(unset.take(MAX_MISTAKES).map(|(name, span, _)| {
        let warning = span.warning("unknown-name", format!("the fact `{name}` never holds"));
        suggest(warning.help(format!("set it with `with({name}, …)`")), name, set.iter().copied())
    }));
}

fn operators(draft: &Draft, usage: &Usage, ladder: &Ladder, all: &mut Vec<Mistake>) {
    all.extend(ladder.clashes().map(|(word, first)| {
        let message = format!("`{}` has the precedence of `{}`, but groups another way", word.text, first.text);
        word.span
            .warning("precedence-conflict", message)
            .label(first.span, "declared here")
            .help("give it a precedence of its own with `above` or `below`, or the same one of `left`, `right` and `none`")
    }));
    if draft.find(&ladder.sort).is_none_or(|sort| draft.rules[sort].alternatives.is_empty()) {
        return;
    }
    narrow_operands(draft, ladder, all);
    let mut used: FxHashSet<&str> = FxHashSet::default();
    for rule in usage.parsed.iter().map(|&rule| &draft.rules[rule]) {
        used.extend(rule.at.iter().map(|at| at.text.as_str()));
        for term in rule.terms() {
            match &term.shape {
                Shape::Literal(text) => _ = used.insert(text),
                // An operator that no rule has can still lend its precedence to user-defined ones.
                Shape::Reference(name, _) if name == "Operator" => used.extend(
                    ladder.leads().map(|word| word.text.as_str()).filter(|text| text.len() == 1),
                ),
                _ => {}
            }
        }
    }
    let unused =
        ladder.leads().filter(|word| word.span.file == 0 && !used.contains(word.text.as_str()));
    all.extend(unused.map(|word| {
        let (token, sort) = (&word.text, &ladder.sort);
        word.span
            .warning("unused-operator", format!("no rule has the operator `{token}`, so using it is an error"))
            .help(format!("add it to an alternative of `{sort}`, as in `Binary |= left: {sort} operator: {token:?} right: {sort};`"))
    }));
}

/// Warns of each form like `Name "=" Expr`. It looks infix, but does not begin with its sort, so it
/// does not get its operator's precedence.
fn narrow_operands(draft: &Draft, ladder: &Ladder, all: &mut Vec<Mistake>) {
    let (sort, operands) = (&ladder.sort, draft.operands(&ladder.sort));
    let forms = draft.rules.iter().zip(draft.forms_of(&operands));
    let forms = forms.filter(|(rule, is_form)| *is_form && rule.at.is_none());
    for (rule, term) in forms.flat_map(|(rule, _)| rule.alternatives.iter().map(move |term| (rule, term))) {
        let parts: Vec<_> = term.parts().iter().filter(|part| !is_silent(part)).collect();
        let (Shape::Sequence(_), [left, operator, right]) = (&term.shape, &parts[..]) else { continue };
        let names_a_form = |part: &Term| match &part.shape {
            Shape::Reference(name, _) => name.starts_with(char::is_uppercase) && !operands.contains(name),
            _ => false,
        };
        let infix = operator.descendants().find_map(|part| match &part.shape {
            Shape::Literal(text) if ladder.is_infix(text) => Some(text),
            _ => None,
        });
        let is_narrow = left.descendants().any(names_a_form) && !left.descendants().any(|part| is_operand(part, &operands));
        if let Some(token) = infix.filter(|_| is_narrow && is_operand(right, &operands)) {
            let message = format!(
                "`{}` does not get the precedence of `{token}`, since it does not begin with `{sort}`",
                rule.name.text
            );
            all.push(left.span.warning("precedence-conflict", message).help(format!(
                "to allow only some forms here, name a reading such as `Target in {sort} = Name | Member;`, or add `at {token:?}` after the rule's name"
            )));
        }
    }
}
