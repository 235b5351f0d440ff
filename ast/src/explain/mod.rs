//! Words what the parser found as diagnostics: one for each slip.

mod fix;
pub(crate) mod phrase;

use smalti_lexer::{
    Bracket, Flags, Flaw, MAX_TEXT, Role, TextRange, TextSize, Token, TokenKind, Vocabulary,
};
use smalti_opp::slips::plain_spelling;
use smalti_opp::{
    Cover, Form, MAX_LOOKAHEAD, MAX_NESTING, ObligationKind, Parser, Repair, Unreadable,
};

use crate::{Diagnostic, Edit};
pub use phrase::quote;
use phrase::{join, plain, with_article};

/// How many tokens back the partner of a ghost bracket is looked for.
const PARTNER_RANGE: usize = 20_000;
/// How many slips get their partner looked for. It keeps hopeless input linear.
const MAX_PARTNERS: usize = 200;

/// The diagnostics of `cover`, with those of `rules` that no slip on their line explains.
pub(crate) fn all(
    parser: &Parser,
    text: &str,
    cover: &Cover,
    mut rules: Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    if let Some((limit, offset)) = cover.unread() {
        return vec![unread(limit, offset)];
    }
    let words = Words { parser, vocabulary: parser.lexer().vocabulary(), text, cover };
    let mut slips: Vec<Diagnostic> = cover.flawed().filter_map(|token| words.flaw(token)).collect();
    slips.dedup_by(|next, first| {
        next.code == first.code && words.same_line(first.range.end(), next.range.start())
    });
    slips.sort_by_key(|slip| slip.range.start());
    let repairs = cover.repairs().iter().enumerate();
    let mut repairs: Vec<_> =
        repairs.filter_map(|(at, repair)| words.repair(repair, at < MAX_PARTNERS)).collect();
    repairs.retain(|repair| !words.shares_line(&slips, repair.range));
    slips.extend(repairs);
    slips.sort_by_key(|slip| slip.range.start());
    rules.extend(cover.covered(parser.table()).iter().map(|lead| words.unknown_form(lead)));
    rules.retain(|found| !words.shares_line(&slips, found.range));
    slips.extend(rules);
    slips.sort_by_key(|slip| slip.range.start());
    slips.dedup();
    words.drop_commented_out(&mut slips);
    if let Some(offset) = cover.gave_up() {
        slips.insert(slips.partition_point(|slip| slip.range.start() < offset), too_far(offset));
    }
    slips.into_iter().map(|slip| words.with_confusion(slip)).collect()
}

fn too_far(offset: TextSize) -> Diagnostic {
    let message = "what begins here is too long or too deeply nested to tell which form it is";
    let help =
        format!("the parser looks at most {MAX_LOOKAHEAD} steps ahead; give a part of it a name");
    Diagnostic::error("too-far-ahead", TextRange::empty(offset), message).with_help(help)
}

fn unread(limit: Unreadable, offset: TextSize) -> Diagnostic {
    let range = TextRange::empty(offset);
    match limit {
        Unreadable::TooDeep => Diagnostic::error(
            "too-deep",
            range,
            format!("brackets nest more than {MAX_NESTING} deep"),
        ),
        _ => Diagnostic::error(
            "too-long",
            range,
            format!("the text is longer than {MAX_TEXT} bytes"),
        ),
    }
}

/// The diagnostic for a node of `form`, made of `tokens`, in a slot that wants `reading`.
pub(crate) fn misfit(form: &Form, reading: &str, text: &str, tokens: &[Token]) -> Diagnostic {
    let range = tokens.iter().map(Token::range).reduce(TextRange::cover).unwrap_or_default();
    // A reading that only narrows the form, as `TargetProperty` does `Property`, has a name that
    // means nothing to a writer.
    let message = match reading.is_empty() || reading.ends_with(form.name.as_str()) {
        true => format!("{} is not allowed here", quote(&text[range])),
        false => format!("expected {}, found {}", with_article(reading), with_article(&form.name)),
    };
    Diagnostic::error("misplaced", range, message)
}

struct Words<'a> {
    parser: &'a Parser,
    vocabulary: &'a Vocabulary,
    text: &'a str,
    cover: &'a Cover,
}

impl Words<'_> {
    /// On a very long line, only what is near counts as the same line.
    fn same_line(&self, from: TextSize, to: TextSize) -> bool {
        from >= to || {
            let between = &self.text[TextRange::new(from, to)];
            between.len() < 200 && !between.contains(smalti_lexer::is_line_break)
        }
    }

    fn shares_line(&self, slips: &[Diagnostic], range: TextRange) -> bool {
        let after = slips.partition_point(|slip| slip.range.start() < range.start());
        after.checked_sub(1).is_some_and(|at| self.same_line(slips[at].range.end(), range.start()))
            || slips.get(after).is_some_and(|slip| self.same_line(range.end(), slip.range.start()))
    }

    /// A comment that never ends runs to the end of the text, so what follows it has no errors of its
    /// own, though it was parsed for the sake of the tree.
    fn drop_commented_out(&self, slips: &mut Vec<Diagnostic>) {
        let Some(comment) = self.cover.flawed().find(|token| token.kind == TokenKind::COMMENT)
        else {
            return;
        };
        let written = self.cover.tokens().iter().filter(|token| token.start < token.end);
        let last = written.take_while(|token| token.end <= comment.start).last();
        let end = last.map_or(TextSize::default(), |token| token.end);
        slips.retain(|slip| slip.range.start() < end || slip.range == comment.range());
    }

    /// `slip`, with the definition's advice if it begins with another language's syntax.
    fn with_confusion(&self, slip: Diagnostic) -> Diagnostic {
        let mut confusions = self.parser.slips().confusions_at(self.text, slip.range.start());
        let is_foreign = !slip.range.is_empty() && slip.code != "unclosed-token";
        let Some(found) = confusions.find(|found| is_foreign && !found.confusion.is_native) else {
            return slip;
        };
        // Recovery has tried the fix only where it put ghosts in the place of whole tokens.
        let fix = if slip.code == "unexpected-token" { slip.fix.clone() } else { Vec::new() };
        slip.with_help(found.confusion.message.as_str()).with_fix(fix)
    }

    fn unknown_form(&self, lead: &Token) -> Diagnostic {
        let name = self.quote(lead.range());
        let error = |message| Diagnostic::error("unknown-form", lead.range(), message);
        match self.vocabulary.role(lead.kind) {
            Role::Keyword => error(format!("{name} and what follows are no form of this language")),
            _ if self.vocabulary.is_word(lead.kind) => {
                error(format!("{name} does not begin any form of this language"))
                    .with_help("if it is a name, an operator or `;` may be missing after it")
            }
            _ => error(format!("{name} is not allowed here")),
        }
    }

    fn flaw(&self, token: &Token) -> Option<Diagnostic> {
        let (range, text) = (token.range(), &self.text[token.range()]);
        let what = match token.kind {
            TokenKind::TEMPLATE_TEXT => "template".into(),
            kind if self.vocabulary.is_word(kind) => "name".into(),
            kind => plain(self.vocabulary.text(kind)),
        };
        Some(match token.flaw()? {
            Flaw::Unclosed => {
                let closer = self.closer(token, text);
                let fix = Edit::new(TextRange::empty(range.end()), closer);
                let message = format!("unclosed {what}: missing `{closer}`");
                Diagnostic::error("unclosed-token", range, message).with_fix(vec![fix])
            }
            _ if token.kind == TokenKind::UNKNOWN => {
                let message = format!("unexpected character {}", self.quote(range));
                let fix = plain_spelling(text).map(|plain| Edit::new(range, plain));
                Diagnostic::error("unknown-character", range, message).with_fix(Vec::from_iter(fix))
            }
            _ => Diagnostic::error(
                "malformed-token",
                range,
                format!("malformed {what} {}", self.quote(range)),
            ),
        })
    }

    fn closer(&self, token: &Token, text: &str) -> &str {
        let config = self.parser.lexer().config();
        let comments = config
            .comments
            .iter()
            .filter_map(|comment| Some((&comment.open, comment.close.as_ref()?)));
        let quoted = config.quoted.iter().map(|quoted| (&quoted.open, &quoted.close));
        let opened = comments.chain(quoted).filter(|(open, _)| text.starts_with(open.as_str()));
        let template = config.quoted.iter().find(|quoted| quoted.hole.is_some());
        match (token.kind, opened.max_by_key(|(open, _)| open.len()), template) {
            (TokenKind::REGEX, ..) => "/",
            (_, Some((_, close)), _) => close,
            (_, _, template) => template.map_or("", |template| &template.close),
        }
    }

    fn quote(&self, range: TextRange) -> String {
        quote(&self.text[range])
    }

    /// What is wrong with the text at `range`, in whose place recovery put the ghosts `added`.
    fn replaced(&self, range: TextRange, added: &[&Token], names: &[String]) -> String {
        let (found, kind) = (self.quote(range), self.vocabulary.literal(&self.text[range]));
        let is_keyword = kind.is_some_and(|kind| self.vocabulary.role(kind) == Role::Keyword);
        let mut confusions = self.parser.slips().confusions_at(self.text, range.start());
        let confused = confusions.find(|it| it.range == range && !it.confusion.is_native);
        match (added, confused.and_then(|it| it.meant)) {
            ([ghost], _) if is_keyword && ghost.kind == TokenKind::NAME => {
                format!("{found} is a reserved word, and cannot be a name")
            }
            ([ghost], _)
                if names.contains(&found) && !self.same_line(ghost.start, range.start()) =>
            {
                format!("{found} must be at the end of the line above")
            }
            _ if names.contains(&found) => format!("{found} is in the wrong place"),
            ([_, _, ..], Some(meant)) => format!("expected `{meant}`, found {found}"),
            _ => format!("expected {}, found {found}", join(names)),
        }
    }

    /// What the user would call an added token.
    fn call(&self, token: &Token) -> String {
        match (
            token.kind,
            self.parser.table().obligation_kind(token.kind),
            self.parser.spelling(token.kind),
        ) {
            // It is the first kind of `Any`, which is the only class that holds it.
            (TokenKind::UNKNOWN, ..) => "token".into(),
            (TokenKind::TEMPLATE_OPEN, ..) => "start of template".into(),
            (TokenKind::TEMPLATE_CLOSE | TokenKind::TEMPLATE_TEXT, ..) => "end of template".into(),
            (_, ObligationKind::Ghost, Some(text)) => format!("`{text}`"),
            (kind, ..) => plain(self.vocabulary.text(kind)),
        }
    }

    fn repair(&self, repair: &Repair, with_partner: bool) -> Option<Diagnostic> {
        let table = self.parser.table();
        let skipped = repair.skipped.iter().filter(|token| token.flaw().is_none());
        let junk = repair.added.iter().filter(|token| token.start < token.end);
        let unwanted = skipped.chain(junk).map(Token::range).reduce(TextRange::cover);
        let added: Vec<&Token> =
            repair.added.iter().filter(|token| token.start == token.end).collect();
        let mut names: Vec<String> = added.iter().map(|token| self.call(token)).collect();
        names.dedup();
        let mut diagnostic = match (unwanted, added.first()) {
            (None, None) => return None,
            (Some(range), None) => Diagnostic::error(
                "unexpected-token",
                range,
                format!("unexpected {}", self.quote(range)),
            ),
            (Some(range), Some(_)) => {
                Diagnostic::error("unexpected-token", range, self.replaced(range, &added, &names))
            }
            (None, Some(first)) => match table.obligation_kind(first.kind) {
                ObligationKind::Transition => {
                    let range = first.range().cover(added.last()?.range());
                    let message = format!(
                        "{} is not allowed here",
                        with_article(self.vocabulary.text(first.kind))
                    );
                    return Some(Diagnostic::error("misplaced", range, message));
                }
                kind => {
                    let code = match kind {
                        ObligationKind::Operand => "missing-operand",
                        ObligationKind::Infix => "missing-operator",
                        _ => "missing-token",
                    };
                    Diagnostic::error(code, first.range(), format!("missing {}", join(&names)))
                }
            },
        };
        if let Some((partner, message)) =
            added.iter().filter(|_| with_partner).take(8).find_map(|ghost| self.partner(ghost))
        {
            diagnostic = diagnostic.with_label(partner, message);
        }
        Some(diagnostic.with_fix(fix::edits(self.parser, self.text, repair)))
    }

    /// The written bracket that a ghost bracket pairs with.
    fn partner(&self, ghost: &Token) -> Option<(TextRange, &'static str)> {
        let tokens = self.cover.tokens();
        let first = tokens.partition_point(|token| token.start < ghost.start);
        let same = |token: &Token| {
            token.is(Flags::OWED) && (token.kind, token.start) == (ghost.kind, ghost.start)
        };
        let at = first + tokens[first..].iter().take(PARTNER_RANGE).position(same)?;
        let (run, partner, message): (&mut dyn Iterator<Item = &Token>, _, _) =
            match self.vocabulary.bracket(ghost.kind)? {
                Bracket::Closes(opener) => (&mut tokens[..=at].iter().rev(), opener, "opened here"),
                Bracket::Opens(closer) => (&mut tokens[at..].iter(), closer, "closed here"),
            };
        let mut depth = 0;
        let found = run.take(PARTNER_RANGE).find(|token| {
            depth += i32::from(token.kind == ghost.kind) - i32::from(token.kind == partner);
            depth == 0
        })?;
        (!found.is(Flags::OWED)).then_some((found.range(), message))
    }
}
