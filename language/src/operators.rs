//! The `operator` settings: each sort's ladder of precedences, and the cover's form for each rung.

use smalti_ast::{Combinator, Fixity, Operator, Repeat, RuleId};
use smalti_lexer::{KindSet, Role, TokenKind, Vocabulary};
use smalti_opp::Level;
use smol_str::SmolStr;

use crate::mistake::Mistake;
use crate::settings::Arguments;
use crate::syntax::{Setting, Word};

const MAX_LEVELS: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Infix(Fixity),
    Prefix,
    Postfix,
    Ternary,
    Bracket,
    Separator,
}

const KINDS: [(&str, Kind); 8] = [
    ("left", Kind::Infix(Fixity::Left)),
    ("right", Kind::Infix(Fixity::Right)),
    ("none", Kind::Infix(Fixity::None)),
    ("prefix", Kind::Prefix),
    ("postfix", Kind::Postfix),
    ("ternary", Kind::Ternary),
    ("bracket", Kind::Bracket),
    ("separator", Kind::Separator),
];

struct Entry {
    token: Word,
    /// A ternary's follower or a bracket's closer.
    second: Option<Word>,
    kind: Kind,
    /// A removed operator has no form, but `above` and `like` can still name its level.
    is_removed: bool,
}

/// One sort's operators, loosest first.
pub(crate) struct Ladder {
    pub(crate) sort: SmolStr,
    /// The setting that first named the sort.
    pub(crate) origin: Word,
    levels: Vec<Vec<Entry>>,
}

/// Reads every `operator` setting.
pub(crate) fn ladders(settings: &[Setting], mistakes: &mut Vec<Mistake>) -> Vec<Ladder> {
    let mut ladders = Vec::new();
    let operators = settings.iter().filter(|setting| setting.name.text == "operator");
    mistakes.extend(operators.filter_map(|setting| declare(setting, &mut ladders).err()));
    ladders
}

fn declare(setting: &Setting, ladders: &mut Vec<Ladder>) -> Result<(), Mistake> {
    let mut given = Arguments::of(setting);
    let (sort, origin) = match given.has("in") {
        true => given.name().map(|sort| (sort.text.clone(), sort))?,
        false => ("Expr".into(), &setting.name),
    };
    if ladders.len() > TokenKind::LIMIT {
        return Err(origin
            .span
            .error("too-large", format!("at most {} sorts can have operators", TokenKind::LIMIT)));
    }
    let index = ladders.iter().position(|ladder| ladder.sort == sort).unwrap_or_else(|| {
        ladders.push(Ladder { sort, origin: origin.clone(), levels: Vec::new() });
        ladders.len() - 1
    });
    let ladder = &mut ladders[index];
    if given.has("remove") {
        for token in given.strings() {
            ladder.level_of(token)?;
            let entries = ladder.levels.iter_mut().flatten();
            entries
                .filter(|entry| entry.token.text == token.text)
                .for_each(|entry| entry.is_removed = true);
        }
        return given.end();
    }
    given.has("infix");
    let kind = KINDS.iter().find(|(name, _)| given.has(name)).ok_or_else(|| given.misuse())?.1;
    let tokens = given.strings();
    let width = if matches!(kind, Kind::Ternary | Kind::Bracket) { 2 } else { 1 };
    if tokens.is_empty() || !tokens.len().is_multiple_of(width) {
        return Err(given.misuse());
    }
    let level = ladder.place(&mut given)?;
    for tokens in tokens.chunks(width) {
        let entry = Entry {
            token: tokens[0].clone(),
            second: tokens.get(1).map(|&word| word.clone()),
            kind,
            is_removed: false,
        };
        ladder.add(level, entry)?;
    }
    given.end()
}

impl Ladder {
    fn level_of(&self, token: &Word) -> Result<usize, Mistake> {
        let find = |prefix: bool| {
            let has = |entry: &Entry| {
                entry.token.text == token.text && (entry.kind == Kind::Prefix) == prefix
            };
            self.levels.iter().position(|level| level.iter().any(has))
        };
        let unknown = || {
            token
                .span
                .error(
                    "unknown-name",
                    format!("`{}` is no operator of `{}`", token.text, self.sort),
                )
                .help("name an operator that is declared before this line")
        };
        find(false).or_else(|| find(true)).ok_or_else(unknown)
    }

    /// The level that a declaration's last words ask for. Without any, it is the new tightest.
    fn place(&mut self, given: &mut Arguments<'_>) -> Result<usize, Mistake> {
        let level = if given.has("like") {
            return self.level_of(given.string()?);
        } else if given.has("below") {
            self.level_of(given.string()?)?
        } else if given.has("above") {
            self.level_of(given.string()?)? + 1
        } else {
            self.levels.len()
        };
        if self.levels.len() == MAX_LEVELS {
            return Err(self
                .origin
                .span
                .error("too-large", format!("a sort has at most {MAX_LEVELS} precedences")));
        }
        self.levels.insert(level, Vec::new());
        Ok(level)
    }

    fn remove(&mut self, gone: impl Fn(&Entry) -> bool) {
        self.levels.iter_mut().for_each(|level| level.retain(|entry| !gone(entry)));
    }

    /// A later file may move an operator. One file may not declare it twice.
    fn add(&mut self, level: usize, entry: Entry) -> Result<(), Mistake> {
        let Word { text, span, .. } = &entry.token;
        let same = |known: &Entry| {
            known.token.text == *text
                && (known.kind == Kind::Prefix) == (entry.kind == Kind::Prefix)
        };
        if let Some(known) =
            self.levels.iter().flatten().find(|known| {
                same(known) && !known.is_removed && known.token.span.file == span.file
            })
        {
            return Err(span
                .error("precedence-conflict", format!("`{text}` is given two precedences"))
                .label(known.token.span, "first here")
                .help("a token can be one prefix operator and one other operator of a sort"));
        }
        self.remove(same);
        if self.levels[level].len() == TokenKind::LIMIT {
            return Err(span.error(
                "too-large",
                format!("a precedence has at most {} operators", TokenKind::LIMIT),
            ));
        }
        self.levels[level].push(entry);
        Ok(())
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.levels.iter().flatten().filter(|entry| !entry.is_removed)
    }

    /// The first token of each operator.
    pub(crate) fn leads(&self) -> impl Iterator<Item = &Word> {
        self.entries().map(|entry| &entry.token)
    }

    pub(crate) fn is_infix(&self, token: &str) -> bool {
        self.entries()
            .any(|entry| matches!(entry.kind, Kind::Infix(_)) && entry.token.text == token)
    }

    /// Every token of its operators.
    pub(crate) fn tokens(&self) -> impl Iterator<Item = &Word> {
        self.entries().flat_map(|entry| [&entry.token].into_iter().chain(&entry.second))
    }

    /// Each infix operator that groups otherwise than the first of its level, with that one.
    pub(crate) fn clashes(&self) -> impl Iterator<Item = (&Word, &Word)> {
        self.levels.iter().filter_map(|level| {
            let mut infixes = level
                .iter()
                .filter(|entry| matches!(entry.kind, Kind::Infix(_)) && !entry.is_removed);
            let first = infixes.next()?;
            Some((&infixes.find(|entry| entry.kind != first.kind)?.token, &first.token))
        })
    }

    /// Adds its precedences to `operators`, and gives the cover's forms for them.
    pub(crate) fn compile(
        &self,
        sort: RuleId,
        vocabulary: &Vocabulary,
        operators: &mut Vec<Operator>,
    ) -> Vec<Combinator> {
        let custom = vocabulary.with_role(Role::Operator);
        let mut groups: Vec<(Kind, Option<TokenKind>, KindSet)> = Vec::new();
        for (level, entry) in self
            .levels
            .iter()
            .zip(1..)
            .flat_map(|(level, at)| level.iter().map(move |entry| (Level(at), entry)))
        {
            let fixity = match entry.kind {
                Kind::Infix(fixity) => fixity,
                Kind::Prefix => Fixity::Prefix,
                Kind::Ternary => Fixity::Right,
                _ => Fixity::Left,
            };
            // A user-defined operator is like the one that is spelled as its first character.
            let lends = matches!(entry.kind, Kind::Infix(_) | Kind::Prefix) && !entry.is_removed;
            let alike =
                custom.iter().filter(|&kind| lends && vocabulary.text(kind) == entry.token.text);
            let tokens: KindSet =
                vocabulary.literal(&entry.token.text).into_iter().chain(alike).collect();
            operators.extend(tokens.iter().map(|token| Operator::new(sort, token, fixity, level)));
            if entry.is_removed {
                continue;
            }
            let kind = if let Kind::Infix(_) = entry.kind {
                Kind::Infix(Fixity::Left)
            } else {
                entry.kind
            };
            let second = entry.second.as_ref().and_then(|word| vocabulary.literal(&word.text));
            match groups
                .iter_mut()
                .find(|group| (group.0, group.1) == (kind, second) && kind != Kind::Separator)
            {
                Some(group) => group.2 |= tokens,
                None => groups.push((kind, second, tokens)),
            }
        }
        groups
            .into_iter()
            .map(|(kind, second, tokens)| cover_form(sort, kind, tokens, second))
            .collect()
    }
}

fn cover_form(sort: RuleId, kind: Kind, tokens: KindSet, second: Option<TokenKind>) -> Combinator {
    let operand = |name: &str| Combinator::Rule(sort).named(name);
    let (token, second) =
        (Combinator::Literal(tokens), Combinator::Literal(second.into_iter().collect()));
    let operator = token.clone().named("operator");
    let (name, parts) = match kind {
        Kind::Infix(_) => ("Infix", vec![operand("left"), operator, operand("right")]),
        Kind::Prefix => ("Prefix", vec![operator, operand("operand")]),
        Kind::Postfix => ("Postfix", vec![operand("operand"), operator]),
        Kind::Ternary => (
            "Ternary",
            vec![operand("left"), operator, operand("middle"), second, operand("right")],
        ),
        Kind::Bracket => {
            ("Bracket", vec![operand("left"), operator, operand("inside").optional(), second])
        }
        Kind::Separator => {
            let more = Combinator::Sequence(vec![token, operand("items").optional()]);
            ("Separated", vec![operand("items"), Repeat::new(more, false).into()])
        }
    };
    Combinator::Node(format!("Cover{name}").into(), Box::new(Combinator::Sequence(parts)))
}
