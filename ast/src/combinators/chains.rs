//! Long chains of nodes, lowered in a loop. In the tree of `a + b + c + …` each sum lies inside the
//! next, so a parser that named itself for the left operand would need stack for every one.

use smalti_lexer::TextRange;

use super::input::Part;
use super::{Form, Input, Lower, Lowered};

/// One node of a chain.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// Its form.
    pub form: Form,
    /// Its text, with its operands.
    pub range: TextRange,
}

impl Input<'_> {
    fn next_link(&self, links: &[Form]) -> Option<Link> {
        let (form, (_, range)) = (self.next_form()?, self.first()?);
        links.contains(&form).then_some(Link { form, range })
    }
}

/// A chain that groups to the left, such as `a.b(c) + d`, whose nodes are of the forms `links`.
///
/// `first` matches the operand that it begins with. `step` gets the value so far, the next link and
/// the input after that link's left operand, and must match the rest of the link.
pub fn fold_chain<'a, T>(
    links: &[Form],
    mut first: impl Lower<'a, T>,
    mut step: impl FnMut(T, Link, Input<'a>) -> Lowered<'a, T>,
) -> impl Lower<'a, T> {
    move |start: Input<'a>| {
        let (mut input, mut open) = (start.clone(), Vec::new());
        while let Some(link) = input.next_link(links)
            && let Some((Part::Open { .. }, _)) = input.part(input.at + 1)
        {
            input = if open.is_empty() { input.descend()? } else { input.advance(1) };
            open.push(link);
        }
        let (mut input, mut value) = first.parse(input)?;
        for link in open.into_iter().rev() {
            let (rest, next) = step(value, link, input)?;
            (input, value) = (rest.close()?, next);
        }
        Ok((input.at_depth_of(&start), value))
    }
}

/// A chain that groups to the right, such as `a = b = !c`, whose nodes are of the forms `links`.
///
/// `head` matches all of a link but its last operand, and `last` the operand that the chain ends with.
/// `join` then puts the values together, from the innermost link out.
pub fn fold_right_chain<'a, H, T>(
    links: &[Form],
    mut head: impl FnMut(Link, Input<'a>) -> Lowered<'a, H>,
    mut last: impl Lower<'a, T>,
    mut join: impl FnMut(H, T) -> T,
) -> impl Lower<'a, T> {
    move |start: Input<'a>| {
        let (mut input, mut heads) = (start.clone(), Vec::new());
        while let Some(link) = input.next_link(links) {
            let inside = if heads.is_empty() { input.descend()? } else { input.advance(1) };
            let (rest, value) = head(link, inside)?;
            input = rest;
            heads.push(value);
        }
        let (mut input, mut value) = last.parse(input)?;
        for head in heads.into_iter().rev() {
            (input, value) = (input.close()?, join(head, value));
        }
        Ok((input.at_depth_of(&start), value))
    }
}
