//! The cover tree of the toy language to the types of [`crate::syntax`].
//!
//! The cover parser has checked the tokens of each form, so `mark` passes over those that say nothing.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{fail, opt};
use nom::multi::many0;
use nom::sequence::{delimited, preceded, terminated};
use smalti::combinators::{
    Form, Input, Link, Lower, Lowered, Tile, any_token as mark, fold_chain, fold_right_chain, form,
    list, recover, spanned, token,
};
use smalti::{Diagnostic, Leaf};

use crate::handles::TOY;
use crate::syntax::{Binding, Block, Expr, Function, Statement, Type, Word};

fn written(leaf: Leaf<'_>) -> Word {
    leaf.is_written().then(|| leaf.text.into())
}

fn word<'a>(tile: Tile) -> impl Lower<'a, Word> {
    token(tile).map(written)
}

fn after<'a, T>(tile: Tile, parser: impl Lower<'a, T>) -> impl Lower<'a, Option<T>> {
    opt(preceded(token(tile), parser))
}

/// What `parser` matches between two brackets.
fn inside<'a, T>(parser: impl Lower<'a, T>) -> impl Lower<'a, T> {
    delimited(mark, parser, mark)
}

pub fn statements(input: Input<'_>) -> Lowered<'_, Block> {
    many0(statement).parse(input)
}

fn block(input: Input<'_>) -> Lowered<'_, Block> {
    delimited(token(TOY.open_brace), statements, token(TOY.close_brace)).parse(input)
}

fn binding(input: Input<'_>) -> Lowered<'_, Binding> {
    let parts = (word(TOY.name), after(TOY.colon, annotation), after(TOY.equals, expr));
    parts.map(|(name, of, start)| Binding(name, of, start)).parse(input)
}

fn declaration(input: Input<'_>) -> Lowered<'_, Statement> {
    (word(TOY.let_ | TOY.const_), binding).map(|(kind, it)| Statement::Let(kind, it)).parse(input)
}

fn parameters(input: Input<'_>) -> Lowered<'_, Vec<Binding>> {
    delimited(token(TOY.open), list(TOY.comma, binding), mark).parse(input)
}

fn function(input: Input<'_>) -> Lowered<'_, Function> {
    let parts = (parameters, after(TOY.colon, annotation), block);
    parts.map(|(parameters, result, body)| Function(parameters, result, body)).parse(input)
}

fn statement(input: Input<'_>) -> Lowered<'_, Statement> {
    let next = input.next_form().unwrap_or(TOY.empty);
    let parser = form(next, |input| statement_of(next, input));
    recover("a statement", parser).map(|it| it.unwrap_or(Statement::Error)).parse(input)
}

/// What is inside a statement of the form `kind`.
fn statement_of(kind: Form, input: Input<'_>) -> Lowered<'_, Statement> {
    use Statement as S;
    let label = || inside(opt(word(TOY.name)).map(Option::flatten));
    match kind {
        _ if kind == TOY.evaluate => terminated(expr, mark).map(S::Expr).parse(input),
        _ if kind == TOY.block => block.map(S::Block).parse(input),
        _ if kind == TOY.declare => terminated(declaration, mark).parse(input),
        _ if kind == TOY.function => {
            (mark, word(TOY.name), function).map(|(_, name, it)| S::Function(name, it)).parse(input)
        }
        _ if kind == TOY.branch => branches(input),
        _ if kind == TOY.give => inside(opt(expr)).map(S::Return).parse(input),
        _ if kind == TOY.throw => inside(expr).map(S::Throw).parse(input),
        _ if kind == TOY.stop => label().map(S::Break).parse(input),
        _ if kind == TOY.skip => label().map(S::Continue).parse(input),
        _ if kind == TOY.empty => mark.map(|_| S::Empty).parse(input),
        _ if kind == TOY.labeled => (word(TOY.name), mark, statement)
            .map(|(name, _, it)| S::Labeled(name, it.into()))
            .parse(input),
        _ if kind == TOY.define => inside((quotation, mark, quotation))
            .map(|(from, _, to)| S::Macro(from, to))
            .parse(input),
        _ if kind == TOY.attempt => {
            let handler = after(TOY.catch, (inside(word(TOY.name)), block));
            let parts = (mark, block, handler, after(TOY.finally, block));
            parts.map(|(_, body, handler, cleanup)| S::Try(body, handler, cleanup)).parse(input)
        }
        _ => loop_of(kind, input),
    }
}

fn loop_of(kind: Form, input: Input<'_>) -> Lowered<'_, Statement> {
    use Statement as S;
    if kind == TOY.repeat {
        (mark, inside(expr), block).map(|(_, test, body)| S::While(test, body)).parse(input)
    } else if kind == TOY.do_while {
        inside((block, mark, inside(expr)))
            .map(|(body, _, test)| S::DoWhile(body, test))
            .parse(input)
    } else if kind == TOY.each {
        let parts = (mark, inside((mark, word(TOY.name), mark, expr)), block);
        parts.map(|(_, (_, name, _, items), body)| S::ForOf(name, items, body)).parse(input)
    } else if kind == TOY.count {
        let start = opt(alt((declaration, expr.map(S::Start))).map(Box::new));
        let head =
            (terminated(start, token(TOY.semicolon)), terminated(opt(expr), mark), opt(expr));
        let parts = (mark, inside(head), block);
        parts.map(|(_, (start, test, step), body)| S::For(start, test, step, body)).parse(input)
    } else {
        fail().parse(input)
    }
}

/// Each `else if` lies inside the `if` before it, so the arms are a chain.
fn branches(input: Input<'_>) -> Lowered<'_, Statement> {
    let arm = |input| {
        terminated(preceded(mark, (inside(expr), block)), opt(token(TOY.else_))).parse(input)
    };
    let (input, first) = arm(input)?;
    let last = opt(block).map(|otherwise| (Vec::new(), otherwise));
    let join = |arm, (mut arms, otherwise): (Vec<_>, _)| {
        arms.push(arm);
        (arms, otherwise)
    };
    let links = [TOY.branch];
    let (input, rest) = fold_right_chain(&links, |_, input| arm(input), last, join).parse(input)?;
    let (mut arms, otherwise) = join(first, rest);
    arms.reverse();
    Ok((input, Statement::If(arms, otherwise)))
}

fn annotation(input: Input<'_>) -> Lowered<'_, Type> {
    let arguments = opt(delimited(token(TOY.less), list(TOY.comma, annotation), mark));
    let named =
        (word(TOY.name), arguments).map(|(name, all)| Type::Named(name, all.unwrap_or_default()));
    let first = recover("a type", form(TOY.named_type, named)).map(|it| it.unwrap_or(Type::Error));
    let array =
        |element: Type, _, input| Ok(((mark, mark).parse(input)?.0, Type::Array(element.into())));
    fold_chain(&[TOY.array_type], first, array).parse(input)
}

fn expr(input: Input<'_>) -> Lowered<'_, Expr> {
    let links = [TOY.binary, TOY.call, TOY.member, TOY.index, TOY.postfix, TOY.conditional];
    fold_chain(&links, operand, rest_of_link).parse(input)
}

fn boxed(input: Input<'_>) -> Lowered<'_, Box<Expr>> {
    expr.map(Box::new).parse(input)
}

fn arguments(input: Input<'_>) -> Lowered<'_, Vec<Expr>> {
    inside(list(TOY.comma, expr)).parse(input)
}

fn rest_of_link(left: Expr, Link { form: kind, .. }: Link, input: Input<'_>) -> Lowered<'_, Expr> {
    if kind == TOY.call {
        return arguments(input).map(|(rest, all)| (rest, Expr::Call(left.into(), all)));
    }
    let (input, operator) = mark.map(written).parse(input)?;
    Ok(if kind == TOY.binary {
        boxed(input).map(|(rest, right)| (rest, Expr::Binary(left.into(), operator, right)))?
    } else if kind == TOY.member {
        word(TOY.word).parse(input).map(|(rest, name)| (rest, Expr::Member(left.into(), name)))?
    } else if kind == TOY.index {
        terminated(boxed, mark)
            .parse(input)
            .map(|(rest, at)| (rest, Expr::Index(left.into(), at)))?
    } else if kind == TOY.conditional {
        let (rest, (then, _, otherwise)) = (expr, mark, expr).parse(input)?;
        (rest, Expr::Conditional([left, then, otherwise].into()))
    } else {
        (input, Expr::Postfix(left.into(), operator))
    })
}

/// What is assigned to. The reading `Place` has no form for anything else, which is reported here.
fn place(input: Input<'_>) -> Lowered<'_, Box<Expr>> {
    let (rest, (target, range)) = spanned(boxed).parse(input)?;
    Ok(match *target {
        Expr::Atom(_) | Expr::Member(..) | Expr::Index(..) | Expr::Error => (rest, target),
        _ => (
            rest.report(Diagnostic::error("misplaced", range, "this cannot be assigned to")),
            target,
        ),
    })
}

fn operand(input: Input<'_>) -> Lowered<'_, Expr> {
    let next = input.next_form().unwrap_or(TOY.variable);
    let parser = form(next, |input| operand_of(next, input));
    recover("an expression", parser).map(|it| it.unwrap_or(Expr::Error)).parse(input)
}

/// What is inside an operand of the form `kind`.
fn operand_of(kind: Form, input: Input<'_>) -> Lowered<'_, Expr> {
    let operator = || mark.map(written);
    match kind {
        _ if [TOY.variable, TOY.number, TOY.string, TOY.regex, TOY.constant, TOY.quoted_token]
            .contains(&kind) =>
        {
            operator().map(|text| text.map_or(Expr::Error, Expr::Atom)).parse(input)
        }
        _ if kind == TOY.group => inside(expr).parse(input),
        _ if kind == TOY.array => arguments.map(Expr::Array).parse(input),
        _ if kind == TOY.prefix => {
            (operator(), boxed).map(|(mark, it)| Expr::Prefix(mark, it)).parse(input)
        }
        _ if kind == TOY.assign => (place, operator(), boxed)
            .map(|(target, mark, it)| Expr::Assign(target, mark, it))
            .parse(input),
        _ => rare_operand_of(kind, input),
    }
}

/// These are apart so that each level of nesting does not need stack for all of them.
fn rare_operand_of(kind: Form, input: Input<'_>) -> Lowered<'_, Expr> {
    if kind == TOY.object {
        let entry = (word(TOY.word | TOY.text), preceded(mark, expr));
        inside(list(TOY.comma, entry)).map(Expr::Object).parse(input)
    } else if kind == TOY.template {
        let hole = (delimited(token(TOY.hole_open), expr, mark), mark.map(written));
        inside((mark.map(written), many0(hole)))
            .map(|(first, rest)| Expr::Template(first, rest))
            .parse(input)
    } else if kind == TOY.lambda {
        preceded(mark, function).map(|it| Expr::Lambda(it.into())).parse(input)
    } else if kind == TOY.arrow {
        let head = alt((parameters, word(TOY.name).map(|name| vec![Binding(name, None, None)])));
        let body = alt((block.map(Statement::Block), expr.map(Statement::Start)));
        (head, token(TOY.fat_arrow), body)
            .map(|(all, _, body)| Expr::Arrow(all, body.into()))
            .parse(input)
    } else if kind == TOY.new {
        let parts = (mark, boxed, opt(arguments));
        parts.map(|(_, class, all)| Expr::New(class, all.unwrap_or_default())).parse(input)
    } else {
        quotation_of(kind, input)
    }
}

fn quotation_of(kind: Form, input: Input<'_>) -> Lowered<'_, Expr> {
    if kind == TOY.quoted_group {
        let group = |(open, all, _): (Word, Vec<_>, _)| {
            open.map(Expr::Atom).into_iter().chain(all).collect()
        };
        (mark.map(written), many0(expr), mark)
            .map(|it| Expr::Quoted("QuotedGroup", group(it)))
            .parse(input)
    } else if [TOY.quote, TOY.block_quote, TOY.tree_quote, TOY.hole, TOY.guarded_hole]
        .contains(&kind)
    {
        quotation(input)
    } else {
        fail().parse(input)
    }
}

/// It goes by its tokens, since in a macro's definition it has no node of its own.
fn quotation(input: Input<'_>) -> Lowered<'_, Expr> {
    let quoted = |name| move |parts| Expr::Quoted(name, parts);
    let parts = |opener| delimited(token(opener), many0(expr), mark);
    let sort = after(TOY.colon, mark.map(written)).map(|sort| sort.flatten().map(Expr::Atom));
    let hole = inside((opt(token(TOY.dots)), expr, sort));
    alt((
        parts(TOY.open_quote).map(quoted("Quote")),
        preceded(token(TOY.backslash), parts(TOY.open_brace)).map(quoted("BlockQuote")),
        preceded(token(TOY.backslash), parts(TOY.open)).map(quoted("TreeQuote")),
        preceded(mark, hole)
            .map(|(_, it, sort)| quoted("Hole")([it].into_iter().chain(sort).collect())),
    ))
    .parse(input)
}
