//! The grammar of statements.

use chumsky::prelude::*;
use tlacheck_syntax::Position;

use super::rule::*;
use crate::ast::{AfterCall, Assignment, Expression, Label, Modifier, Name, Place, Statement, StatementKind};
use crate::lexer::{Kind, Token};

type Block = Vec<Statement>;

/// Any number of statements.
pub(super) fn statements<'a>(syntax: Syntax) -> Rule<'a, Block> {
    let item = recursive(|item| {
        let item = nested(item.boxed());
        let compound = match syntax {
            Syntax::P => p_compound(sequence(item.clone())),
            Syntax::C => c_compound(item.clone()),
        };
        let single = placed(compound.or(simple().then_ignore(semicolon())).boxed());
        let unlabeled = match syntax {
            Syntax::P => single,
            Syntax::C => single.or(braced(sequence(item)).then_ignore(semicolon())).boxed(),
        };
        labeled(unlabeled.labelled("a statement").boxed())
    });
    sequence(item.boxed())
}

/// `{ block }`, with at least one statement.
pub(super) fn braced<'a>(block: Rule<'a, Block>) -> Rule<'a, Block> {
    non_empty(block).delimited_by(word("{"), word("}")).boxed()
}

pub(super) fn non_empty<'a>(block: Rule<'a, Block>) -> Rule<'a, Block> {
    let start = token("a statement", |token| !token.is_any(&["}", "end", "or", "else", "elsif"]));
    start.rewind().ignore_then(block).boxed()
}

fn sequence<'a>(item: Rule<'a, Block>) -> Rule<'a, Block> {
    item.repeated().collect().map(|items: Vec<Block>| items.into_iter().flatten().collect()).boxed()
}

/// A block of one statement.
fn placed<'a>(kind: Rule<'a, StatementKind>) -> Rule<'a, Block> {
    kind.map_with(|kind, extra| {
        let tokens: Tokens<'a> = extra.slice();
        let Token { span, line, column, .. } = tokens[0];
        let without_semicolon = &tokens[..tokens.len() - usize::from(tokens[tokens.len() - 1].text == ";")];
        let extent = extent(without_semicolon).unwrap_or(span);
        let place = Place { span, extent, position: Position { line: line + 1, column: column + 1 } };
        vec![Statement { label: None, place, macro_call: None, kind }]
    })
    .boxed()
}

fn labeled<'a>(block: Rule<'a, Block>) -> Rule<'a, Block> {
    let modifier = word("+").to(Modifier::StronglyFair).or(word("-").to(Modifier::Unfair));
    let label = name().then_ignore(word(":")).then(modifier.or_not()).labelled("a statement");
    let rule = label.or_not().then(block).validate(|(label, mut block), extra, errors| {
        if let (Some((name, modifier)), Some(first)) = (label, block.first_mut())
            && first.label.replace(Label { name, modifier }).is_some()
        {
            errors.emit(Rich::custom(extra.span(), "this statement has two labels"));
        }
        block
    });
    rule.boxed()
}

fn simple<'a>() -> Rule<'a, StatementKind> {
    let target = name().or(token("a name", |token| token.kind == Kind::String).map(to_name));
    let goto = word("goto").ignore_then(target).boxed();
    let after_call = word("return").to(AfterCall::Return).or(goto.clone().map(AfterCall::Goto));
    let after_call =
        word(";").ignore_then(after_call).or_not().map(|then| then.unwrap_or(AfterCall::Continue));
    let call = word("call").ignore_then(name()).then(list(expression())).then(after_call);
    choice((
        spelled(&["await", "when"]).ignore_then(expression()).map(StatementKind::Await),
        word("print").ignore_then(expression()).map(StatementKind::Print),
        word("assert").ignore_then(expression()).map(StatementKind::Assert),
        word("skip").to(StatementKind::Skip),
        word("return").to(StatementKind::Return),
        goto.map(StatementKind::Goto),
        call.map(|((procedure, arguments), then)| StatementKind::Call { procedure, arguments, then }),
        name().then(list(expression())).map(|(name, arguments)| StatementKind::MacroCall { name, arguments }),
        assignment().separated_by(spelled(&["||", "‖"])).at_least(1).collect().map(StatementKind::Assign),
    ))
    .boxed()
}

fn assignment<'a>() -> Rule<'a, Assignment> {
    let selector = spelled(&["[", "."]).rewind().ignore_then(expression()).or_not();
    let parts = variable_name().then(selector).then_ignore(spelled(&[":=", "≔"])).then(expression());
    let build = |((variable, selector), value): ((Name, Option<Expression>), Expression)| Assignment {
        variable,
        selector: selector.unwrap_or_default(),
        value,
    };
    parts.map(build).boxed()
}

fn p_compound<'a>(block: Rule<'a, Block>) -> Rule<'a, StatementKind> {
    let closed = |keyword: &'static str, inside: Rule<'a, StatementKind>| {
        inside.delimited_by(word(keyword), word("end").then(word(keyword)).then(semicolon())).boxed()
    };
    let conditional = recursive(|conditional| {
        let elsif = placed(word("elsif").ignore_then(nested(conditional.boxed())).boxed());
        let otherwise = word("else").ignore_then(block.clone()).or(elsif).boxed();
        if_parts(expression().then_ignore(word("then")).boxed(), block.clone(), otherwise)
    });
    let body = word("do").ignore_then(non_empty(block.clone())).boxed();
    choice([
        closed("if", conditional.boxed()),
        closed("either", either_parts(non_empty(block))),
        closed("while", while_parts(expression(), body.clone())),
        closed("with", with_parts(Syntax::P, body)),
    ])
    .boxed()
}

fn c_compound<'a>(body: Rule<'a, Block>) -> Rule<'a, StatementKind> {
    let opened =
        |keyword: &'static str, rest: Rule<'a, StatementKind>| word(keyword).ignore_then(rest).boxed();
    let otherwise = word("else").ignore_then(body.clone()).boxed();
    choice([
        opened("if", if_parts(in_parentheses(expression()), body.clone(), otherwise)),
        opened("either", either_parts(body.clone())),
        opened("while", while_parts(in_parentheses(expression()), body.clone())),
        opened("with", with_parts(Syntax::C, body)),
    ])
    .boxed()
}

fn if_parts<'a>(
    test: Rule<'a, Expression>,
    then: Rule<'a, Block>,
    otherwise: Rule<'a, Block>,
) -> Rule<'a, StatementKind> {
    let branches =
        then.then(otherwise.or_not()).map(|(then, otherwise)| [then, otherwise.unwrap_or_default()]);
    test.then(branches).map(|(test, branches)| StatementKind::If { test, branches }).boxed()
}

fn either_parts<'a>(branch: Rule<'a, Block>) -> Rule<'a, StatementKind> {
    branch.separated_by(word("or")).at_least(2).collect().map(StatementKind::Either).boxed()
}

fn while_parts<'a>(test: Rule<'a, Expression>, body: Rule<'a, Block>) -> Rule<'a, StatementKind> {
    test.then(body).map(|(test, body)| StatementKind::While { test, body }).boxed()
}

fn with_parts<'a>(syntax: Syntax, body: Rule<'a, Block>) -> Rule<'a, StatementKind> {
    let binding = variable_name().then(choice_of_value());
    let bindings = binding.separated_by(spelled(&[",", ";"])).at_least(1).allow_trailing().collect().boxed();
    let bindings = if syntax == Syntax::C { in_parentheses(bindings) } else { bindings };
    bindings.then(body).map(|(bindings, body)| StatementKind::With { bindings, body }).boxed()
}
