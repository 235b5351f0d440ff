//! Words why rules cannot be read or compiled, at the place in the definition that causes it.

use smalti_ast::{Diagnostic, Edit, RuleError, RuleId};
use smalti_lexer::{TextRange, TextSize, Vocabulary};

use crate::draft::{Draft, DraftRule};
use crate::mistake::{Mistake, Span};
use crate::operators::Ladder;
use crate::settings;
use crate::syntax::{Shape, Term};

pub(crate) fn rule_error<'a>(
    error: RuleError,
    draft: &Draft,
    ladders: &[Ladder],
    vocabulary: &Vocabulary,
    rule_of: impl Fn(RuleId) -> &'a DraftRule,
) -> Mistake {
    let say = |id: RuleId, place: Option<Span>, code, problem: &str| {
        let name = &rule_of(id).name;
        place.unwrap_or(name.span).error(code, format!("`{}` {problem}", name.text))
    };
    match error {
        RuleError::EmptyLoop(id) => {
            let place = empty_loop(draft, rule_of(id));
            say(id, place, "empty-loop", "repeats something that can match no tokens")
                .help("make the repeated part match at least one token")
        }
        RuleError::EmptyForm(id) => {
            say(id, None, "empty-form", "can match no tokens, but is a form of a sort")
                .help("make it match at least one token, and put `?` where it is used")
        }
        RuleError::OnlyItself(id) => say(id, None, "left-cycle", "can be itself and nothing more")
            .help("remove the alternative that only leads back to it"),
        RuleError::LeftCycle(id) => {
            say(id, None, "left-cycle", "begins with another sort that begins with it")
                .help("make one of them an alternative or a reading (`in`) of the other")
        }
        RuleError::Endless(id) => say(id, None, "endless-rule", "can never be finished")
            .help("check that its conditions allow the tokens after them"),
        RuleError::NoPrecedence(id, token) => {
            let text = vocabulary.text(token);
            let is_token =
                |term: &&Term| matches!(&term.shape, Shape::Literal(found) if found == text);
            let place = rule_of(id).terms().find(is_token).map(|term| term.span);
            let problem = format!("needs the precedence of `{text}`, which has none in its sort");
            say(id, place, "no-precedence", &problem).help(match ladders.iter().find(|ladder| ladder.is_infix(text)) {
                Some(Ladder { sort, .. }) => format!(
                    "it is an operator of `{sort}`; call your sort that, or declare it with `operator in Sort left {text:?};`"
                ),
                None => format!(
                    "declare it with `operator left {text:?} like \"+\";`, or give the rule another's with `at \"…\"`"
                ),
            })
        }
        RuleError::NotASort(id) => say(id, None, "not-a-sort", "is used as a sort, but is none")
            .help("write `sort` before its name"),
        RuleError::WidePeek(id) => {
            say(id, None, "wide-peek", "has a field of `&…` that is more than one token")
                .help("a field can only peek at one token")
        }
        RuleError::TooLarge(id, limit) => {
            let problem = format!("passes the limit of {} {}", limit.most, limit.what);
            say(id, None, "too-large", &problem).help(
                "merge what is alike, and write `sort` before a large rule that is used in many places",
            )
        }
        _ => say(RuleId::default(), None, "too-large", "does not compile"),
    }
}

/// The first list in `rule` whose item can be empty.
fn empty_loop(draft: &Draft, rule: &DraftRule) -> Option<Span> {
    let mut empty = vec![false; draft.rules.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, rule) in draft.rules.iter().enumerate().rev() {
            if !empty[index]
                && rule.alternatives.iter().any(|term| can_be_empty(term, draft, &empty))
            {
                (empty[index], changed) = (true, true);
            }
        }
    }
    let is_loop = |term: &&Term| {
        matches!(term.shape, Shape::Repeat { .. })
            && term.parts().iter().all(|part| can_be_empty(part, draft, &empty))
    };
    rule.terms().find(is_loop).map(|term| term.span)
}

fn can_be_empty(term: &Term, draft: &Draft, rules: &[bool]) -> bool {
    let empty = |part: &Term| can_be_empty(part, draft, rules);
    match &term.shape {
        Shape::Literal(_) | Shape::Except(_) => false,
        Shape::Reference(name, arguments) => match (draft.find(name), name.as_str()) {
            (Some(rule), _) => rules[rule],
            (_, "with" | "without" | "above") => arguments.last().is_some_and(empty),
            (_, name) => crate::resolve::BUILT_INS.contains(&name),
        },
        Shape::Sequence(parts) => parts.iter().all(empty),
        Shape::Choice(parts) => parts.iter().any(empty),
        Shape::Repeat { parts, may_be_empty, .. } => *may_be_empty || empty(&parts[0]),
        Shape::Field { body, .. } => empty(body),
        _ => true,
    }
}

/// A syntax error in the definition `text`, with advice if it comes from another tool's notation.
pub(crate) fn advised(mut found: Diagnostic, text: &str) -> Diagnostic {
    let (before, rest) = text.split_at_checked(found.range.start().into()).unwrap_or_default();
    let last_word = before.rsplit(char::is_whitespace).next().unwrap_or_default();
    let (end, next) = (before.trim_end().len(), text.len() - rest.trim_start().len());
    let next_word = text[next..].split([' ', ';']).next().unwrap_or_default();
    // Any argument would mend this too, by taking the next setting into the one before it.
    let begins_setting =
        text[end..next].contains('\n') && settings::names().any(|it| it == next_word);
    if found.range.is_empty() && begins_setting {
        let range = TextRange::empty(TextSize::new(end as u32));
        return Diagnostic::error("missing-token", range, "missing `;`")
            .with_fix(vec![Edit::new(range, ";")]);
    }
    let advice = match rest.trim_start().chars().next() {
        Some('*' | '+' | '?') if last_word.contains('=') => {
            "a field is written with a colon, as in `items: Expr*`"
        }
        Some('\'') => "write a token in double quotes, as in `\"nil\"`",
        Some('/') => "a regex spells a class of tokens, as in `token Colour = /#[0-9a-f]+/;`",
        Some('[') => "write an option as `a?`, and a set of characters in a `token`",
        Some('{') => "write a list as `a*` or `a+`",
        _ => return found,
    };
    found.help.get_or_insert(advice.into());
    found
}
