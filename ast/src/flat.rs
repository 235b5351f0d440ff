//! The flattened cover tree of a finished parse, as a `nom` input.
//!
//! This is the plain input of release 0.1, which matches forms and tokens by their names. New code
//! should use the [`combinators`](crate::combinators), which need no AST and report their errors.

use std::iter::{Copied, Enumerate};
use std::slice::Iter;

use nom::error::{Error, ErrorKind};
use nom::{IResult, Needed};
use smalti_lexer::{Token, TokenKind};
use smalti_opp::{Flat, Parser};

use crate::{Ast, Leaf, Node};

/// What is left of a flattened cover tree.
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    parser: &'a Parser,
    ast: &'a Ast,
    elements: &'a [Flat],
}

impl<'a> Input<'a> {
    /// The flattened tree `elements`, which `parser` made and which was lowered to `ast`.
    #[doc(hidden)]
    pub fn new(parser: &'a Parser, ast: &'a Ast, elements: &'a [Flat]) -> Input<'a> {
        Input { parser, ast, elements }
    }

    /// The elements that are left.
    pub fn elements(&self) -> &'a [Flat] {
        self.elements
    }

    fn next<T>(self, read: impl FnOnce(Flat) -> Option<T>) -> IResult<Input<'a>, T> {
        match self.elements.first().copied().and_then(read) {
            Some(value) => Ok((Input { elements: &self.elements[1..], ..self }, value)),
            None => Err(self.mismatch()),
        }
    }

    fn next_token(self, accepts: impl Fn(TokenKind) -> bool) -> IResult<Input<'a>, Leaf<'a>> {
        self.next(|element| match element {
            Flat::Token(token) if accepts(token.kind) => {
                self.ast.text().get(token.start.into()..token.end.into())?;
                Some(self.ast.source.leaf(token.range()))
            }
            _ => None,
        })
    }

    fn mismatch(self) -> nom::Err<Error<Input<'a>>> {
        nom::Err::Error(Error::new(self, ErrorKind::Tag))
    }
}

/// The start of a node of the form called `name`.
pub fn open<'a>(name: &str) -> impl Fn(Input<'a>) -> IResult<Input<'a>, ()> {
    move |input| {
        input.next(|element| match element {
            Flat::Open(form) => (input.parser.kind_name(form.into()) == name).then_some(()),
            _ => None,
        })
    }
}

/// The end of a node.
pub fn close(input: Input<'_>) -> IResult<Input<'_>, ()> {
    input.next(|element| (element == Flat::Close).then_some(()))
}

/// A whole node of the form called `name`, whose contents `inside` matches.
pub fn form<'a, P: nom::Parser<Input<'a>, Error = Error<Input<'a>>>>(
    name: &str,
    inside: P,
) -> impl nom::Parser<Input<'a>, Output = P::Output, Error = Error<Input<'a>>> {
    nom::sequence::delimited(open(name), inside, close)
}

/// The keyword or punctuation `name`, or a token of the class called so. A ghost matches too.
pub fn token<'a>(name: &str) -> impl Fn(Input<'a>) -> IResult<Input<'a>, Leaf<'a>> {
    move |input| input.next_token(|kind| input.parser.lexer().vocabulary().text(kind) == name)
}

/// Any one token.
pub fn any_token(input: Input<'_>) -> IResult<Input<'_>, Leaf<'_>> {
    input.next_token(|_| true)
}

/// Any one node, whole, with the elements in it. It is the way to skip what a rule cannot match.
pub fn subtree(input: Input<'_>) -> IResult<Input<'_>, &[Flat]> {
    let mut depth = 0;
    let last = input.elements.iter().position(|element| {
        depth += i32::from(matches!(element, Flat::Open(_))) - i32::from(*element == Flat::Close);
        depth <= 0
    });
    let (taken, elements) =
        input.elements.split_at(last.filter(|&at| at > 0).ok_or(input.mismatch())? + 1);
    Ok((Input { elements, ..input }, taken))
}

/// Any one node, as the definition's own rules lowered it. It mixes the two ways of lowering.
pub fn lowered(input: Input<'_>) -> IResult<Input<'_>, Node<'_>> {
    let (rest, elements) = subtree(input)?;
    let tokens = elements.iter().filter_map(|element| match element {
        Flat::Token(token) => Some(Token::range(token)),
        _ => None,
    });
    let range = tokens.reduce(|all, next| all.cover(next)).ok_or(input.mismatch())?;
    let node = input.ast.root().path_to(range).skip(1).find(|node| node.range() == range);
    Ok((rest, node.ok_or(input.mismatch())?))
}

impl<'a> nom::Input for Input<'a> {
    type Item = Flat;
    type Iter = Copied<Iter<'a, Flat>>;
    type IterIndices = Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.elements.len()
    }

    fn take(&self, index: usize) -> Self {
        Input { elements: &self.elements[..index], ..*self }
    }

    fn take_from(&self, index: usize) -> Self {
        Input { elements: &self.elements[index..], ..*self }
    }

    fn take_split(&self, index: usize) -> (Self, Self) {
        (self.take_from(index), self.take(index))
    }

    fn position<P: Fn(Flat) -> bool>(&self, predicate: P) -> Option<usize> {
        self.iter_elements().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.elements.iter().copied()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.iter_elements().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        let length = self.elements.len();
        if count <= length { Ok(count) } else { Err(Needed::new(count - length)) }
    }
}
