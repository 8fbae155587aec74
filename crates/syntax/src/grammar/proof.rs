//! What theorems assert, and their proofs.

use chumsky::prelude::{IterParser, Parser, choice, recursive};

use super::binding::binding;
use super::definition::{declaration, definition_unit, instance, unit_at};
use super::primitives::{
    Matched, ahead, begin_with, flag, identifier, list, located, nested, one_of, peek, span, token, word,
};
use super::reference::{StepLevel, step_name, step_parts, symbol_or};
use super::{Context, Parse, Rule, State};
use crate::Diagnostic;
use crate::ast::{
    AssumeProve, Citation, Citations, Expr, ExprKind, Hypothesis, NewKind, Proof, Step, StepKind,
};
use crate::lexer::Kind;

/// An expression or an `ASSUME ... PROVE`.
pub(super) fn assertion<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Expr> {
    recursive(|assertion| {
        let assertion = nested(assertion);
        let hypothesis = new_symbol(expr).or(assertion.clone().map(Hypothesis::Fact));
        let sequent = one_of([Kind::Assume, Kind::BoxAssume])
            .then(list(hypothesis))
            .then(one_of([Kind::Prove, Kind::BoxProve]))
            .then(expr.clone())
            .map_with(|(((assume, hypotheses), prove), goal), matched: &mut Matched<'a, '_>| {
                let boxed = assume.kind == Kind::BoxAssume;
                if boxed != (prove.kind == Kind::BoxProve) {
                    let state = matched.state();
                    let error =
                        Diagnostic::error("`[]ASSUME` and `[]PROVE` go together.").at(state.span(prove));
                    state.reject(error);
                }
                ExprKind::AssumeProve(Box::new(AssumeProve { hypotheses, goal, boxed }))
            });
        let labelled = ahead(|_, tokens| {
            let is_labelled = |kind| begin_with(tokens, &[Kind::Identifier, Kind::DoubleColon, kind]);
            is_labelled(Kind::Assume) || is_labelled(Kind::BoxAssume)
        })
        .ignore_then(identifier())
        .then_ignore(token(Kind::DoubleColon))
        .then(assertion)
        .map(|(label, body)| ExprKind::Label(label, Vec::new(), Box::new(body)));
        located(sequent.or(labelled)).or(expr.clone())
    })
    .boxed()
}

fn new_symbol<'a>(expr: &Rule<'a, Expr>) -> Rule<'a, Hypothesis> {
    let level =
        one_of([Kind::Constant, Kind::Variable, Kind::State, Kind::Action, Kind::Temporal]).map(|token| {
            match token.kind {
                Kind::Variable => NewKind::Variable,
                Kind::State => NewKind::State,
                Kind::Action => NewKind::Action,
                Kind::Temporal => NewKind::Temporal,
                _ => NewKind::Constant,
            }
        });
    let new =
        token(Kind::New).ignore_then(level.clone().or_not()).map(|kind| kind.unwrap_or(NewKind::Constant));
    new.or(level)
        .then(declaration())
        .then(token(Kind::Member).ignore_then(expr.clone()).or_not())
        .map_with(|((kind, declaration), domain), matched: &mut Matched<'a, '_>| {
            let mut reject =
                |message| matched.state().reject(Diagnostic::error(message).at(declaration.name.span));
            if domain.is_some() && (kind != NewKind::Constant || declaration.arity > 0) {
                reject("Only a constant without arguments can be declared with `\\in`.");
            } else if kind == NewKind::Variable && declaration.arity > 0 {
                reject("A variable takes no arguments.");
            }
            Hypothesis::New(kind, declaration, domain)
        })
        .boxed()
}

/// `BY`, `USE` or `HIDE`, and what follows it.
pub(super) fn citations<'a>(keyword: Kind, expr: &Rule<'a, Expr>) -> Rule<'a, Citations> {
    let cited = list(
        token(Kind::Module).ignore_then(word()).map(Citation::Module).or(symbol_or(expr).map(Citation::Expr)),
    );
    token(keyword)
        .ignore_then(flag(Kind::Only))
        .then(cited.clone().or_not().map(Option::unwrap_or_default))
        .then(token(Kind::Def).ignore_then(cited).or_not().map(Option::unwrap_or_default))
        .map(|((only, facts), definitions)| Citations { only, facts, definitions })
        .boxed()
}

pub(super) fn proof<'a>(expr: &Rule<'a, Expr>, assertion: &Rule<'a, Expr>) -> Rule<'a, Proof> {
    recursive(|proof| {
        let subproof = nested(proof).or_not();
        let with_proof = provable_step(expr, assertion).then(subproof.clone()).boxed();
        let ordinary = plain_step(expr).map(|kind| (kind, None)).or(with_proof).boxed();
        let qed = token(Kind::Qed).map(|_| StepKind::Qed).then(subproof).boxed();
        let before_qed =
            ahead(|_, tokens| !begin_with(tokens, &[Kind::Step, Kind::Qed])).ignore_then(step(ordinary));
        let steps = before_qed.repeated().collect::<Vec<_>>().then(step(qed)).map(|(mut steps, qed)| {
            steps.push(qed);
            Proof::Steps(steps)
        });
        flag(Kind::Proof).ignore_then(choice((
            token(Kind::Obvious).map(|_| Proof::Obvious),
            token(Kind::Omitted).map(|_| Proof::Omitted),
            citations(Kind::By, expr).map(Proof::By),
            peek(begin_steps).ignore_with_ctx(steps),
        )))
    })
    .boxed()
}

/// The context of a new proof, if the next token is its first step.
fn begin_steps(state: &mut State<'_>, outer: Context) -> Option<Context> {
    let token = state.token(state.next);
    let deeper = outer.proof_level.map_or(0, |level| level.saturating_add(1));
    let after_keyword = state.token(state.next.saturating_sub(1)).kind == Kind::Proof;
    let level = match (token.kind == Kind::Step).then(|| step_parts(state.text(token)).0)? {
        StepLevel::Number(level) if level >= deeper => level,
        StepLevel::Current if after_keyword || outer.proof_level.is_none() => deeper,
        StepLevel::Deeper => deeper,
        _ => return None,
    };
    state.begun = Some(state.next);
    Some(Context { proof_level: Some(level), ..outer })
}

/// A step of the current proof.
fn step<'a>(body: Rule<'a, (StepKind, Option<Proof>)>) -> Rule<'a, Step> {
    let on_this_level = peek(|state, context| {
        let token = state.token(state.next);
        let fits = token.kind != Kind::Step
            || match step_parts(state.text(token)).0 {
                StepLevel::Number(level) => Some(level) == context.proof_level,
                StepLevel::Current => true,
                StepLevel::Deeper => state.begun == Some(state.next),
            };
        state.expected = state.expected.union(Kind::Step.into());
        fits.then_some(())
    });
    on_this_level
        .ignore_then(token(Kind::Step).map_with(step_name))
        .then(body)
        .map_with(|(name, (kind, proof)), matched| Step { name, kind, proof, span: span(matched) })
        .boxed()
}

/// A step that takes no proof.
fn plain_step<'a>(expr: &Rule<'a, Expr>) -> impl Parse<'a, StepKind> + use<'a> {
    let definitions = unit_at(definition_unit(expr)).repeated().at_least(1).collect();
    choice((
        citations(Kind::Use, expr).map(StepKind::Use),
        citations(Kind::Hide, expr).map(StepKind::Hide),
        instance(expr).map(StepKind::Instance),
        token(Kind::Have).ignore_then(expr.clone()).map(StepKind::Have),
        token(Kind::Take).ignore_then(binding(expr)).map(StepKind::Take),
        token(Kind::Witness).ignore_then(list(expr.clone())).map(StepKind::Witness),
        flag(Kind::Define).ignore_then(definitions).map(StepKind::Define),
    ))
}

fn provable_step<'a>(
    expr: &Rule<'a, Expr>,
    assertion: &Rule<'a, Expr>,
) -> impl Parse<'a, StepKind> + use<'a> {
    let pick =
        token(Kind::Pick).ignore_then(binding(expr)).then_ignore(token(Kind::Colon)).then(expr.clone());
    choice((
        pick.map(|(binding, body)| StepKind::Pick(binding, body)),
        token(Kind::Case).ignore_then(expr.clone()).map(StepKind::Case),
        token(Kind::Suffices).ignore_then(assertion.clone()).map(StepKind::Suffices),
        assertion.clone().map(StepKind::Assert),
    ))
}
