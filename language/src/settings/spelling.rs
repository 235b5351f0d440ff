//! The settings that configure the lexer.

use smalti_lexer::{Angles, Comment, Hooked, Numbers, Quoted, Regexes, Role, TokenKind};

use super::{Arguments, Settings, too_many_kinds};
use crate::mistake::Mistake;
use crate::syntax::Word;

impl Arguments<'_> {
    /// Sets each flag whose word comes next, in any order.
    fn switch(&mut self, flags: &mut [(&str, &mut bool)]) {
        while let Some((_, flag)) = flags.iter_mut().find(|(word, _)| self.has(word)) {
            **flag = true;
        }
    }

    /// The next argument, which is one ASCII symbol in quotes.
    fn symbol(&mut self) -> Result<u8, Mistake> {
        let word = self.string()?;
        match word.text.as_bytes() {
            &[byte] if byte.is_ascii_punctuation() => Ok(byte),
            _ => Err(word
                .span
                .error("bad-setting", format!("`{}` is not one ASCII symbol", word.text))),
        }
    }
}

impl Settings {
    pub(super) fn comment(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        let mut comment = Comment::default();
        comment.open = given.string()?.text.clone();
        comment.close = given.string().ok().map(|close| close.text.clone());
        given.switch(&mut [("nested", &mut comment.nested), ("leading", &mut comment.leading)]);
        self.config.comments.retain(|known| known.open != comment.open);
        self.config.comments.push(comment);
        Ok(())
    }

    pub(super) fn quoted(
        &mut self,
        given: &mut Arguments<'_>,
        is_template: bool,
    ) -> Result<(), Mistake> {
        let (open, rest) = (given.string()?, given.strings());
        let (close, hole) = match (is_template, &rest[..]) {
            (false, close @ ([] | [_])) => (close.first(), None),
            (true, [close @ .., hole_open, hole_close]) if close.len() < 2 => {
                self.literal(hole_close)?;
                (close.first(), Some((hole_open.text.clone(), hole_close.text.clone())))
            }
            _ => return Err(given.misuse()),
        };
        // A prefix such as the `r` of `r"` belongs to the opener alone.
        let quote =
            open.text.trim_start_matches(|it: char| it.is_alphanumeric() || "@$".contains(it));
        let quote = if quote.is_empty() { &open.text } else { quote };
        let mut quoted = Quoted::new(&open.text, close.map_or(quote, |close| &close.text));
        if is_template {
            (quoted.kind, quoted.hole) = (TokenKind::TEMPLATE_TEXT, hole);
        }
        self.quoted_options(given, &mut quoted)?;
        self.config.quoted.retain(|known| known.open != quoted.open);
        self.config.quoted.push(quoted);
        Ok(())
    }

    fn quoted_options(
        &mut self,
        given: &mut Arguments<'_>,
        quoted: &mut Quoted,
    ) -> Result<(), Mistake> {
        let is_string = quoted.hole.is_none();
        loop {
            let Quoted { raw, multiline, doubled, .. } = quoted;
            given.switch(&mut [("raw", raw), ("multiline", multiline), ("doubled", doubled)]);
            if given.has("fence") {
                quoted.fence = Some(given.symbol()?);
            } else if !is_string && given.has("sigil") {
                quoted.sigil = Some(given.string()?.text.clone());
            } else if is_string && given.has("escapes") {
                quoted.escapes = Some(given.string()?.text.clone());
            } else if is_string && given.has("printable") {
                quoted.printable = true;
            } else if is_string && given.has("single") {
                quoted.single = true;
            } else if is_string && given.has("as") {
                let class = given.name()?;
                quoted.kind = self.add(class, &class.text, Role::Class)?;
            } else {
                return Ok(());
            }
        }
    }

    pub(super) fn names(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        loop {
            if given.has("extra") {
                self.config.names.extra = given.string()?.text.clone();
            } else if given.has("escapes") {
                self.config.names.escapes = true;
            } else if given.has("sigil") {
                let (sigil, class) = (given.string()?, given.name()?);
                let kind = self.add(class, &class.text, Role::Class)?;
                self.config.names.sigils.push((sigil.text.clone(), kind));
            } else {
                return Ok(());
            }
        }
    }

    /// A later hook replaces one that has the same openers.
    pub(super) fn hook(&mut self, name: &Word) -> Result<(), Mistake> {
        let Some(hook) = self.hooks.find(&name.text) else {
            let mistake =
                name.span.error("unknown-name", format!("there is no hook `{}`", name.text));
            let advice = "a hook is Rust code; give it to `Loader::with_hook` under this name";
            return Err(mistake.help(advice).suggest(&name.text, self.hooks.names()));
        };
        self.config.hooks.retain(|known| known.hook().openers() != hook.openers());
        let hooked = Hooked::new(&name.text, hook, &mut self.vocabulary)
            .ok_or_else(|| too_many_kinds(name))?;
        self.config.hooks.push(hooked);
        Ok(())
    }

    pub(super) fn regex(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        let mut sets: Regexes = self.config.regexes.take().unwrap_or_default();
        if given.has("none") {
            return Ok(());
        }
        while !given.is_done() {
            let names =
                ["values", "prefixes", "infixes", "postfixes", "heads", "members", "blocks"];
            let index =
                names.iter().position(|name| given.has(name)).ok_or_else(|| given.misuse())?;
            let Regexes { values, prefixes, infixes, postfixes, heads, members, blocks, .. } =
                &mut sets;
            *[values, prefixes, infixes, postfixes, heads, members, blocks][index] |=
                self.kinds(given);
        }
        self.config.regexes = Some(sets);
        Ok(())
    }

    /// A second setting for the same brackets adds to the first.
    pub(super) fn angles(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        let earlier = self.config.angles.take();
        if given.has("none") {
            return Ok(());
        }
        let mut bracket = || {
            let word = Arguments { ..*given }.string()?;
            given.symbol()?;
            self.literal(word)
        };
        let (open, close) = (bracket()?, bracket()?);
        let earlier = earlier.filter(|known| (known.open, known.close) == (open, close));
        let mut angles = earlier.unwrap_or(Angles::new(open, close));
        loop {
            if given.has("holding") {
                angles.holding |= self.kinds(given);
            } else if given.has("after") {
                angles.after |= self.kinds(given);
            } else if given.has("declarators") {
                angles.declarators = true;
            } else {
                self.config.angles = Some(angles);
                return Ok(());
            }
        }
    }
}

pub(super) fn numbers(given: &mut Arguments<'_>) -> Result<Numbers, Mistake> {
    let mut forms = Numbers::default();
    let texts = |words: Vec<&Word>| words.iter().map(|word| word.text.clone()).collect();
    loop {
        given.switch(&mut [
            ("hex", &mut forms.hex),
            ("octal", &mut forms.octal),
            ("binary", &mut forms.binary),
            ("hex_float", &mut forms.hex_float),
            ("leading_dot", &mut forms.leading_dot),
            ("trailing_dot", &mut forms.trailing_dot),
            ("alone", &mut forms.alone),
            ("indexes", &mut forms.indexes),
            ("no_fraction", &mut forms.no_fraction),
            ("no_exponent", &mut forms.no_exponent),
            ("signed", &mut forms.signed),
            ("legacy_octal", &mut forms.legacy_octal),
            ("leading_zero_octal", &mut forms.leading_zero_octal),
            ("no_leading_zero", &mut forms.no_leading_zero),
        ]);
        if given.has("separator") {
            forms.separator = Some(given.symbol()?.into());
            given.switch(&mut [
                ("after_prefix", &mut forms.separator_after_prefix),
                ("anywhere", &mut forms.separator_anywhere),
            ]);
        } else if given.has("suffixes") {
            forms.suffixes = texts(given.strings());
        } else if given.has("integer_suffixes") {
            forms.integer_suffixes = texts(given.strings());
        } else {
            return Ok(forms);
        }
    }
}
