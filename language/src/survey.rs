//! Finds the rules that the root leads to, declares their tokens, and checks every rule's names.

use rustc_hash::FxHashSet;
use smalti_lexer::KindSet;

use crate::draft::{Draft, DraftRule};
use crate::mistake::{MAX_MISTAKES, Mistake, Span};
use crate::resolve::BUILT_INS;
use crate::settings::Settings;
use crate::syntax::{Shape, Term, Word};

const RESERVED: [&str; 3] = ["type", "start", "end"];

/// What the root leads to.
#[derive(Default)]
pub(crate) struct Usage {
    /// The rules that are parsed, the root first.
    pub(crate) parsed: Vec<usize>,
    /// The rules that are neither parsed nor part of a condition.
    pub(crate) unused: Vec<usize>,
    /// The tokens, in quotes, and the classes of tokens that the author's own files name.
    pub(crate) words: Vec<Word>,
    /// The keywords and punctuation that rules name, apart from those of the cover.
    pub(crate) literals: KindSet,
}

pub(crate) fn survey(
    draft: &Draft,
    root: usize,
    settings: &mut Settings,
    mistakes: &mut Vec<Mistake>,
) -> Usage {
    let mut survey = Survey {
        draft,
        settings,
        mistakes,
        used: Vec::new(),
        seen: FxHashSet::default(),
        usage: Usage::default(),
        current: Use::Parsed,
        is_cover: false,
    };
    survey.uses(root);
    survey.run();
    let parsed = survey.used.iter().filter(|(_, how)| *how == Use::Parsed).map(|(rule, _)| *rule);
    Usage { parsed: parsed.collect(), ..survey.usage }
}

struct Survey<'a> {
    draft: &'a Draft,
    settings: &'a mut Settings,
    mistakes: &'a mut Vec<Mistake>,
    used: Vec<(usize, Use)>,
    seen: FxHashSet<(usize, Use)>,
    usage: Usage,
    /// How the root leads to the term being read.
    current: Use,
    is_cover: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Use {
    Parsed,
    /// Only as a condition on the tokens ahead.
    Looked,
    Unused,
}

impl Survey<'_> {
    fn run(&mut self) {
        let (mut next, mut next_cover) = (0, 0);
        loop {
            if let Some(&(rule, how)) = self.used.get(next) {
                (self.current, next) = (how, next + 1);
                self.rule(&self.draft.rules[rule]);
            } else if let Some(&(rule, how)) = self.used.get(next_cover) {
                // From here on, words come from the cover alone, and stay free as names.
                (self.current, self.is_cover, next_cover) = (how, true, next_cover + 1);
                let rule = &self.draft.rules[rule];
                rule.covers.iter().for_each(|term| self.term(rule, term));
            } else {
                break;
            }
        }
        self.current = Use::Unused;
        for (index, rule) in self.draft.rules.iter().enumerate() {
            if [Use::Parsed, Use::Looked].iter().all(|&how| !self.seen.contains(&(index, how))) {
                self.usage.unused.push(index);
                self.rule(rule);
            }
        }
    }

    fn rule(&mut self, rule: &DraftRule) {
        match rule.sort.as_ref().map(|sort| self.draft.named(sort)) {
            Some(Ok(sort)) => self.uses(sort),
            Some(Err(mistake)) => self.mistakes.push(mistake),
            None => {}
        }
        rule.alternatives.iter().for_each(|term| self.term(rule, term));
    }

    fn uses(&mut self, rule: usize) {
        if self.current != Use::Unused && self.seen.insert((rule, self.current)) {
            self.used.push((rule, self.current));
        }
    }

    fn term(&mut self, rule: &DraftRule, term: &Term) {
        let (mut parts, outer) = (term.parts(), self.current);
        let is_own = outer != Use::Unused && self.draft.is_own(term.span);
        match &term.shape {
            Shape::Field { name, .. } | Shape::Constant(name, _)
                if RESERVED.contains(&name.as_str()) =>
            {
                let message =
                    format!("a field cannot be called `{name}`, which every node has in JSON");
                let advice = format!("choose another name, such as `{name}_`");
                self.mistakes.push(term.span.error("reserved-field", message).help(advice));
            }
            // A field of `&…` peeks, and makes what the rule would make.
            Shape::Field { body, .. } if matches!(body.shape, Shape::Ahead(_)) => {
                parts = body.parts()
            }
            Shape::Ahead(_) | Shape::Not(_) if outer == Use::Parsed => self.current = Use::Looked,
            Shape::Literal(text) if outer != Use::Unused => {
                let word = Word { text: text.clone(), quoted: true, span: term.span };
                if self.is_cover {
                    self.settings.contextual.push(text.clone());
                }
                match self.settings.literal(&word) {
                    Ok(kind) if !self.is_cover => self.usage.literals.insert(kind),
                    other => self.mistakes.extend(other.err()),
                }
                self.usage.words.extend(is_own.then_some(word));
            }
            Shape::Reference(name, _)
                if rule.parameters.iter().any(|known| known.text == *name) => {}
            Shape::Reference(name, _) => match (self.draft.find(name), name.as_str()) {
                (Some(named), _) => self.uses(named),
                // Their first argument is a fact or a message.
                (_, "with" | "without" | "when" | "error" | "warning") => {
                    parts = parts.get(1..).unwrap_or_default()
                }
                (_, "End") if outer == Use::Parsed => {
                    let mistake =
                        term.span.error("impossible-token", "no form can take the end of the text");
                    self.mistakes.push(mistake.help("ask for it with the condition `&End`"));
                }
                (_, "indented") => self.settings.config.marks_indents = true,
                _ if BUILT_INS.contains(&name.as_str()) => {}
                _ if self.settings.vocabulary.kinds_of_class(name).is_some() => {
                    let word = Word { text: name.clone(), quoted: false, span: term.span };
                    self.usage.words.extend(is_own.then_some(word));
                }
                _ if self.mistakes.len() >= MAX_MISTAKES => {}
                _ => self.unknown(name, term.span),
            },
            _ => {}
        }
        parts.iter().for_each(|part| self.term(rule, part));
        self.current = outer;
    }

    fn unknown(&mut self, name: &str, span: Span) {
        let vocabulary = &self.settings.vocabulary;
        let classes = vocabulary
            .kinds()
            .filter(|&kind| !vocabulary.is_literal(kind))
            .map(|kind| vocabulary.text(kind));
        if let Some(mistake) = self.draft.out_of_reach(name, span) {
            return self.mistakes.push(mistake);
        }
        let known = self.draft.names().chain(classes).chain(["Word", "Operator"]).chain(BUILT_INS);
        let mistake =
            span.error("unknown-name", format!("there is no rule or class of tokens `{name}`"));
        if ["Ident", "Identifier", "Id", "ID", "IDENT"].contains(&name) {
            return self.mistakes.push(mistake.help("did you mean `Name`?"));
        }
        self.mistakes.push(
            mistake
                .help(format!("define it, or write the keyword as \"{name}\""))
                .suggest(name, known),
        );
    }
}
