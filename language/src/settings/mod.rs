//! The settings of a definition: how its tokens are spelled, and where semicolons go.

mod context;
mod slips;
mod spelling;

use smalti_lexer::{Config, KindSet, Role, TokenKind, Vocabulary};
use smalti_opp::slips::Slips;
use smalti_preparse::Semicolons;
use smol_str::SmolStr;

use crate::hooks::Hooks;
use crate::mistake::Mistake;
use crate::patterns;
use crate::syntax::{Setting, TokenItem, Word};

/// Each setting, with how it is written.
const USAGE: &[(&str, &str)] = &[
    ("smalti", "smalti 1;"),
    ("language", "language NAME extends BASE, \"FILE\";"),
    ("extensions", "extensions \"ext\" …;"),
    ("files", "files \"name*.ext\" …;"),
    ("aliases", "aliases \"name\" …;"),
    ("root", "root RULE;"),
    ("remove", "remove RULE \"TOKEN\" …;"),
    ("facts", "facts NAME …;"),
    ("splice", "splice \"MARK\"; or splice none;"),
    ("comment", "comment \"OPEN\" [\"CLOSE\"] [nested] [leading]; or comment none;"),
    (
        "string",
        "string \"OPEN\" [\"CLOSE\"] [raw] [multiline] [doubled] [fence \"#\"] [escapes \"CHARACTERS\"] [printable] [single] [as CLASS]; or string none;",
    ),
    (
        "template",
        "template \"OPEN\" [\"CLOSE\"] \"HOLE_OPEN\" \"HOLE_CLOSE\" [sigil \"$\"] [raw] [multiline] [doubled] [fence \"#\"];",
    ),
    (
        "numbers",
        "numbers [hex] [octal] [binary] [hex_float] [leading_dot] [trailing_dot [alone]] [indexes] [no_fraction] [no_exponent] [signed] [legacy_octal] [leading_zero_octal] [no_leading_zero] [separator \"_\" [after_prefix] [anywhere]] [suffixes \"f\" …] [integer_suffixes \"n\" …];",
    ),
    (
        "angles",
        "angles \"<\" \">\" [holding TOKEN …] [after TOKEN …] [declarators]; or angles none;",
    ),
    (
        "directives",
        "directives \"MARK\" [if \"WORD\" …] [else \"WORD\" …] [end \"WORD\" …] [never \"CONDITION\" …] [between TOKEN …] [joining TOKEN …]; or directives none;",
    ),
    (
        "learn",
        "learn after TOKEN … [before TOKEN …] until TOKEN … [through TOKEN …]; or learn none;",
    ),
    ("split", "split \"TOKEN\" after TOKEN …; or split none;"),
    ("hook", "hook NAME; or hook none;"),
    ("names", "names [extra \"$\"] [escapes] [sigil \"#\" CLASS];"),
    (
        "regex",
        "regex [values|prefixes|infixes|postfixes|heads|members|blocks \"TOKEN\" …] …; or regex none;",
    ),
    (
        "semicolons",
        "semicolons none; or semicolons syntactic [before TOKEN …]; or semicolons lexical after TOKEN … [before TOKEN …] [except \"BRACKET\" …];",
    ),
    ("spaces", "spaces ascii; or spaces unicode;"),
    (
        "confusion",
        "confusion \"WROTE\" … [to \"END\"] [for \"MEANT\" [to \"END\"]] [message \"TEXT\"]; or confusion none;",
    ),
    ("tags", "tags \"<\" \">\" \"</\" \"/>\" [fragments] [void \"NAME\" …]; or tags none;"),
    ("keywords", "keywords \"WORD\" …;"),
    ("contextual", "contextual \"WORD\" … CLASS …;"),
    ("brackets", "brackets \"OPEN\" \"CLOSE\" …;"),
    ("custom", "custom operators \"CHARACTERS\";"),
    (
        "operator",
        "operator [in SORT] left|right|none|prefix|postfix|ternary|bracket|separator|remove \"TOKEN\" … [below|above|like \"TOKEN\"];",
    ),
];

/// The name of each setting.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    USAGE.iter().map(|(name, _)| *name)
}

/// A setting's arguments, read from left to right.
pub(crate) struct Arguments<'a> {
    setting: &'a Setting,
    rest: &'a [Word],
}

impl<'a> Arguments<'a> {
    pub(crate) fn of(setting: &'a Setting) -> Arguments<'a> {
        Arguments { setting, rest: &setting.arguments }
    }

    fn next_if(&mut self, accepts: impl Fn(&Word) -> bool) -> Option<&'a Word> {
        let (first, rest) = self.rest.split_first().filter(|(first, _)| accepts(first))?;
        self.rest = rest;
        Some(first)
    }

    /// Takes the next argument if it is the word `text`.
    pub(crate) fn has(&mut self, text: &str) -> bool {
        self.next_if(|word| !word.quoted && word.text == text).is_some()
    }

    pub(crate) fn name(&mut self) -> Result<&'a Word, Mistake> {
        self.next_if(|word| !word.quoted).ok_or_else(|| self.misuse())
    }

    pub(crate) fn string(&mut self) -> Result<&'a Word, Mistake> {
        self.next_if(|word| word.quoted && !word.text.is_empty()).ok_or_else(|| self.misuse())
    }

    pub(crate) fn strings(&mut self) -> Vec<&'a Word> {
        std::iter::from_fn(|| self.next_if(|word| word.quoted && !word.text.is_empty())).collect()
    }

    pub(crate) fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    pub(crate) fn end(&self) -> Result<(), Mistake> {
        if self.is_done() { Ok(()) } else { Err(self.misuse()) }
    }

    pub(crate) fn misuse(&self) -> Mistake {
        let name = &self.setting.name;
        let mistake = match self.rest.first() {
            Some(word) => word.span.error(
                "bad-setting",
                format!("`{}` does not take `{}` here", name.text, word.text),
            ),
            None => name.span.error("bad-setting", format!("`{}` needs more after it", name.text)),
        };
        let usage =
            USAGE.iter().find(|(known, _)| *known == name.text).map_or("", |(_, usage)| usage);
        mistake.help(format!("write {usage}"))
    }
}

/// What the settings say, apart from operators.
#[derive(Default)]
pub(crate) struct Settings {
    pub(crate) name: SmolStr,
    pub(crate) extensions: Vec<SmolStr>,
    pub(crate) root: Option<Word>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) config: Config,
    pub(crate) semicolons: Semicolons,
    pub(crate) slips: Slips,
    /// The facts that are declared. A file that declares any must use no others.
    pub(crate) facts: Vec<Word>,
    /// The words that can also be names.
    pub(crate) contextual: Vec<SmolStr>,
    /// The classes of tokens that can also be names.
    pub(crate) name_classes: Vec<Word>,
    /// What `hook` can name.
    pub(crate) hooks: Hooks,
}

impl Settings {
    /// Applies the settings that say which tokens exist. Rules add theirs after these.
    pub(crate) fn declare(&mut self, settings: &[Setting], mistakes: &mut Vec<Mistake>) {
        for setting in settings {
            let words = setting.arguments.iter().filter(|word| word.quoted);
            let words = words.map(|word| word.text.clone());
            match setting.name.text.as_str() {
                "contextual" => self.contextual.extend(words),
                "keywords" => words.for_each(|word| self.contextual.retain(|known| *known != word)),
                _ => {}
            }
        }
        mistakes.extend(settings.iter().filter_map(|setting| self.apply(setting).err()));
    }

    /// Adds the classes of `tokens`, and compiles their patterns.
    pub(crate) fn declare_patterns(&mut self, tokens: &[TokenItem]) -> Result<(), Mistake> {
        let mut kinds = Vec::new();
        for token in tokens {
            let name = token.name.text.as_str();
            let is_literal = ["Name", "Number", "String", "Regex"].contains(&name);
            if !is_literal && Vocabulary::default().kinds_of_class(name).is_some() {
                let message = format!("no pattern can add to the class `{name}`");
                let advice = "choose another name, or add to `Name`, `Number`, `String` or `Regex`";
                return Err(token.name.span.error("bad-pattern", message).help(advice));
            }
            kinds.push((token, self.add(&token.name, name, Role::Class)?));
        }
        for class in &self.name_classes {
            let Some((_, kind)) = kinds.iter().find(|(token, _)| token.name.text == class.text)
            else {
                let message = format!("no `token` defines the class `{}`", class.text);
                return Err(class.span.error("bad-setting", message).help("put a word in quotes"));
            };
            self.vocabulary.count_as_name(*kind);
        }
        self.config.patterns = patterns::compile(&kinds)?;
        Ok(())
    }

    /// Applies the settings that name tokens, once all exist.
    pub(crate) fn complete(&mut self, settings: &[Setting], mistakes: &mut Vec<Mistake>) {
        for setting in settings {
            let mut arguments = Arguments::of(setting);
            let applied = match setting.name.text.as_str() {
                "regex" => self.regex(&mut arguments),
                "angles" => self.angles(&mut arguments),
                "semicolons" => self.semicolons(&mut arguments),
                "confusion" => self.confusion(&mut arguments),
                "directives" => self.directives(&mut arguments),
                "learn" => self.learn(&mut arguments),
                "split" => self.split(&mut arguments),
                _ => continue,
            };
            mistakes.extend(applied.and_then(|()| arguments.end()).err());
        }
    }

    fn apply(&mut self, setting: &Setting) -> Result<(), Mistake> {
        let mut arguments = Arguments::of(setting);
        let given = &mut arguments;
        match setting.name.text.as_str() {
            "smalti" | "operator" | "regex" | "angles" | "semicolons" | "confusion"
            | "directives" | "learn" | "split" => {
                return Ok(());
            }
            "facts" => {
                while !given.is_done() {
                    self.facts.push(given.name()?.clone());
                }
            }
            "splice" if given.has("none") => self.config.splice = None,
            "splice" => self.config.splice = Some(given.string()?.text.clone()),
            "tags" => self.tags(given)?,
            "spaces" if given.has("ascii") => self.config.ascii_spaces = true,
            "spaces" if given.has("unicode") => self.config.ascii_spaces = false,
            "spaces" => return Err(given.misuse()),
            "language" => {
                self.name = given.name()?.text.clone();
                self.extensions = vec![self.name.clone()];
                return Ok(());
            }
            // These matter before a definition is loaded, and are read with its header.
            "files" | "aliases" => _ = given.strings(),
            "extensions" => {
                self.extensions = given
                    .strings()
                    .iter()
                    .map(|word| word.text.trim_start_matches('.').into())
                    .collect();
            }
            "root" => self.root = Some(given.name()?.clone()),
            "comment" if given.has("none") => self.config.comments.clear(),
            "comment" => self.comment(given)?,
            "string" if given.has("none") => self.config.quoted.clear(),
            "string" => self.quoted(given, false)?,
            "template" => self.quoted(given, true)?,
            "hook" if given.has("none") => self.config.hooks.clear(),
            "hook" => self.hook(given.name()?)?,
            "numbers" => self.config.numbers = spelling::numbers(given)?,
            "names" => self.names(given)?,
            "keywords" | "contextual" => {
                given.strings().into_iter().try_for_each(|word| self.literal(word).map(drop))?;
                while setting.name.text == "contextual" && !given.is_done() {
                    self.name_classes.push(given.name()?.clone());
                }
            }
            "brackets" => {
                while !given.is_done() {
                    let (open, close) =
                        (self.literal(given.string()?)?, self.literal(given.string()?)?);
                    if open == close {
                        return Err(setting
                            .name
                            .span
                            .error("bad-setting", "a bracket cannot be its own closer"));
                    }
                    self.vocabulary.pair(open, close);
                }
            }
            "custom" if given.has("operators") => self.custom_operators(given.string()?)?,
            "custom" => return Err(given.misuse()),
            other => {
                let mistake = setting
                    .name
                    .span
                    .error("unknown-name", format!("there is no setting `{other}`"));
                return Err(mistake.suggest(other, names()));
            }
        }
        arguments.end()
    }

    /// The kind of a keyword, punctuation or phrase, which is added if it is new.
    pub(crate) fn literal(&mut self, word: &Word) -> Result<TokenKind, Mistake> {
        let text = word.text.as_str();
        if let Some(kind) = self.vocabulary.literal(text) {
            return Ok(kind);
        }
        let in_name = |letter: char| {
            letter.is_alphanumeric() || letter == '_' || self.config.names.extra.contains(letter)
        };
        let role = if text.contains(' ') && text.split(' ').all(|part| !part.is_empty()) {
            for part in text.split(' ') {
                self.literal(&Word { text: part.into(), ..word.clone() })?;
            }
            Role::Phrase
        } else if text.starts_with(|first: char| first.is_ascii_digit())
            || text.is_empty()
            || text.contains(char::is_whitespace)
        {
            let mistake = word
                .span
                .error("impossible-token", format!("the lexer cannot make the token `{text}`"));
            return Err(
                mistake.help("a token is a word or a run of symbols; for digits use `Number`")
            );
        } else if !text.chars().all(in_name) {
            Role::Punctuation
        } else if self.contextual.contains(&word.text) {
            Role::Contextual
        } else {
            Role::Keyword
        };
        self.add(word, text, role)
    }

    fn add(&mut self, word: &Word, text: &str, role: Role) -> Result<TokenKind, Mistake> {
        self.vocabulary.add(text, role).ok_or_else(|| too_many_kinds(word))
    }

    fn custom_operators(&mut self, characters: &Word) -> Result<(), Mistake> {
        for character in characters.text.chars() {
            if !character.is_ascii_punctuation() {
                return Err(characters
                    .span
                    .error("bad-setting", format!("`{character}` is not an ASCII symbol")));
            }
            self.add(characters, character.encode_utf8(&mut [0; 4]), Role::Operator)?;
        }
        Ok(())
    }

    /// The tokens and classes that the next arguments name. One that no rule uses is left out.
    fn kinds(&self, given: &mut Arguments<'_>) -> KindSet {
        let (vocabulary, mut kinds) = (&self.vocabulary, KindSet::default());
        while let Some(word) =
            given.next_if(|word| word.quoted || vocabulary.kinds_of_class(&word.text).is_some())
        {
            kinds |= match word.quoted {
                true => vocabulary.literal(&word.text).into_iter().collect(),
                false => vocabulary.kinds_of_class(&word.text).unwrap_or_default(),
            };
        }
        kinds
    }

    /// The tokens and classes after `word`, if that comes next.
    fn kinds_after(&self, given: &mut Arguments<'_>, word: &str) -> KindSet {
        if given.has(word) { self.kinds(given) } else { KindSet::default() }
    }

    fn semicolons(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        self.semicolons = if given.has("none") {
            Semicolons::None
        } else if given.has("syntactic") {
            Semicolons::Syntactic { before: self.kinds_after(given, "before") }
        } else if given.has("lexical") {
            let [after, before, except] =
                ["after", "before", "except"].map(|it| self.kinds_after(given, it));
            Semicolons::Lexical { after, before, except }
        } else {
            return Err(given.misuse());
        };
        Ok(())
    }
}

fn too_many_kinds(word: &Word) -> Mistake {
    let message = format!("a language has at most {} kinds of token", TokenKind::LIMIT);
    word.span.error("too-large", message)
}
