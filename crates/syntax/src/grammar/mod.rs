//! Tokens to trees.
//!
//! A token is taken only once. After a rule has failed past its first token, no other rule can
//! take that token, so the whole unit fails at once and [`recovering`](recovery::recovering) resumes at the
//! next. Parsing is therefore linear, and the place of an error is the first token not taken.
//! Alternatives that begin alike are told apart by looking [`ahead`](primitives::ahead).

mod binding;
mod bracket;
mod config;
mod definition;
mod explain;
mod expr;
mod mistakes;
mod precedence;
mod primitives;
mod proof;
mod recovery;
mod reference;
mod state;
mod unfinished;
mod unit;

use chumsky::error::EmptyErr;
use chumsky::extra::{Full, SimpleState};
use chumsky::prelude::{Boxed, Parser};

pub(crate) use config::config;
pub(crate) use expr::expression;
pub(crate) use recovery::run;
pub(crate) use state::State;
pub(crate) use unit::{headerless, module};

use crate::lexer::Token;

/// What surrounds the place being parsed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Context {
    /// The index of the first bullet of the innermost list.
    bullet: usize,
    /// That bullet's column, or 0. A token at or left of it ends the list's item.
    column: u32,
    /// The level of the steps of the innermost proof.
    proof_level: Option<u32>,
}

type Tokens<'a> = &'a [Token];

/// Errors are kept in the state, so that trying an alternative costs next to nothing.
type Extra<'a> = Full<EmptyErr, SimpleState<State<'a>>, Context>;

/// A boxed parser. Boxing keeps types small and builds short.
pub(crate) type Rule<'a, T> = Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;

/// Any parser of tokens.
trait Parse<'a, T>: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a {}

impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a> Parse<'a, T> for P {}
