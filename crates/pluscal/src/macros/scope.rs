//! What each name in the body of a macro stands for.
//!
//! A name means what it does where it is written: a variable that is bound around it, a parameter of
//! its own macro, or something declared. Only a name that is none of these takes its meaning from the
//! place of the call. A bound name is changed if it would hide another.

use std::collections::HashMap;
use std::rc::Rc;

use indexmap::IndexSet;

use super::binders::{Binder, binders};
use super::declared::Declared;
use crate::expr::{self, Expr};
use crate::layout::row;
use crate::lexer::{Token, tokens};

/// What a call gives for a parameter, with the names of the caller already replaced.
pub(super) struct Argument {
    value: Expr,
    /// Present if it can be assigned to.
    target: Option<Target>,
}

impl Argument {
    pub(super) fn bytes(&self) -> usize {
        self.value.len()
    }
}

/// A variable, and what follows it on the left of an assignment.
#[derive(Clone)]
pub(super) struct Target {
    pub(super) variable: String,
    pub(super) selector: Expr,
}

/// The meanings of each name, the innermost last, with the depth of the call that gave each.
type Stacks<T> = HashMap<String, Vec<(usize, T)>>;

enum Meaning {
    Argument(Rc<Argument>),
    /// A variable of a `with`, by its name in the translation.
    Bound(String),
    Itself,
}

pub(super) struct Scope<'a> {
    pub(super) declared: Declared<'a>,
    parameters: Stacks<Rc<Argument>>,
    with_variables: Stacks<String>,
    /// The arguments of each open call.
    calls: Vec<Vec<Rc<Argument>>>,
    /// The names that were taken for a parameter of a calling macro, for want of another meaning.
    pub(super) borrowed: IndexSet<String>,
    binders: HashMap<Expr, Rc<[Binder]>>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(declared: Declared<'a>) -> Self {
        let (parameters, with_variables, calls, borrowed, binders) = Default::default();
        Scope { declared, parameters, with_variables, calls, borrowed, binders }
    }

    pub(super) fn enter_macro(&mut self, parameters: &[&str], arguments: Vec<Argument>) {
        let arguments: Vec<Rc<Argument>> = arguments.into_iter().map(Rc::new).collect();
        let depth = self.calls.len() + 1;
        // Of two parameters with one name, the first counts.
        for (&name, argument) in parameters.iter().zip(&arguments).rev() {
            self.parameters.entry(name.to_owned()).or_default().push((depth, Rc::clone(argument)));
        }
        self.calls.push(arguments);
    }

    pub(super) fn leave_macro(&mut self, parameters: &[&str]) {
        parameters.iter().for_each(|name| pop(&mut self.parameters, name));
        self.calls.pop();
    }

    /// Opens the scope of a variable of a `with`, and returns its name in the translation.
    pub(super) fn enter_with(&mut self, name: &str) -> String {
        let hides = !self.calls.is_empty() && self.is_taken(name);
        let translated = if hides { self.declared.fresh_name(name) } else { name.to_owned() };
        self.with_variables.entry(name.to_owned()).or_default().push((self.calls.len(), translated.clone()));
        translated
    }

    pub(super) fn leave_with(&mut self, name: &str) {
        pop(&mut self.with_variables, name);
    }

    pub(super) fn argument(&mut self, written: &str) -> Argument {
        let target = match tokens(written).collect::<Vec<_>>().as_slice() {
            [variable, selector @ ..]
                if variable.is_name() && selector.first().is_none_or(|first| first.is_any(&["[", "."])) =>
            {
                let selector = self.substitute(&expr::from_tokens(selector));
                self.target(variable.text, &selector)
            }
            _ => None,
        };
        Argument { value: self.substitute(written), target }
    }

    /// What an assignment to `variable` changes. `None` if an argument makes it no variable.
    pub(super) fn target(&mut self, variable: &str, selector: &str) -> Option<Target> {
        let whole = |variable| Some(Target { variable, selector: Expr::new() });
        let start = match self.meaning(variable) {
            Meaning::Argument(argument) => argument.target.clone(),
            Meaning::Bound(name) => whole(name),
            Meaning::Itself => whole(variable.to_owned()),
        }?;
        Some(Target { selector: row(&[&start.selector, selector]), ..start })
    }

    /// `written` with the arguments in place of the parameters.
    pub(super) fn substitute(&mut self, written: &str) -> Expr {
        if self.calls.is_empty() {
            return written.to_owned();
        }
        let binders = self.binders(written);
        let names: Vec<String> = (binders.iter())
            .map(|binder| {
                self.name_from_caller(&binder.name).unwrap_or_else(|| self.unique_name(binder, &binders))
            })
            .collect();
        let stands_alone = expr::is_one_token(written);
        expr::replace_words(written, |token, is_field| {
            if let Some(index) = binder_of(token, is_field, &binders) {
                return Some(names[index].clone());
            }
            match if is_field { Meaning::Itself } else { self.meaning(token.text) } {
                Meaning::Argument(argument) if stands_alone || expr::is_one_token(&argument.value) => {
                    Some(argument.value.clone())
                }
                Meaning::Argument(argument) => Some(expr::parenthesized(&argument.value)),
                Meaning::Bound(name) => Some(name),
                Meaning::Itself => None,
            }
        })
    }

    /// Renames what the arguments in `substituted` bind, where the macro has bound the same name.
    pub(super) fn without_shadowing(&mut self, substituted: Expr) -> Expr {
        let binders = self.binders(&substituted);
        let names: Vec<String> = binders.iter().map(|binder| self.unique_name(binder, &binders)).collect();
        if names.iter().eq(binders.iter().map(|binder| &binder.name)) {
            return substituted;
        }
        expr::replace_words(&substituted, |token, is_field| {
            binder_of(token, is_field, &binders).map(|index| names[index].clone())
        })
    }

    fn meaning(&mut self, name: &str) -> Meaning {
        let with_variables = self.with_variables.get(name).map_or(&[][..], Vec::as_slice);
        let parameter = self.parameters.get(name).and_then(|stack| stack.last());
        let here = self.calls.len();
        match (with_variables, parameter) {
            ([], None) => Meaning::Itself,
            ([.., (depth, translated)], _) if *depth == here => Meaning::Bound(translated.clone()),
            (_, Some((depth, argument))) if *depth == here => Meaning::Argument(Rc::clone(argument)),
            _ if self.declared.is_visible(name) => Meaning::Itself,
            ([(_, outermost), ..], _) => Meaning::Bound(outermost.clone()),
            ([], Some((_, argument))) => {
                if argument.value != name {
                    self.borrowed.insert(name.to_owned());
                }
                Meaning::Argument(Rc::clone(argument))
            }
        }
    }

    fn is_taken(&self, name: &str) -> bool {
        self.with_variables.contains_key(name) || self.declared.is_taken(name)
    }

    /// A macro may bind a parameter, as in `\E i \in S : test`, so that the caller can choose a new
    /// name for it and use that in another argument.
    fn name_from_caller(&self, bound: &str) -> Option<String> {
        let (_, given) =
            self.parameters.get(bound)?.last().filter(|(depth, _)| *depth == self.calls.len())?;
        let name = given.target.as_ref().filter(|target| target.selector.is_empty())?.variable.as_str();
        let mut others = self.calls.last()?.iter().filter(|other| !Rc::ptr_eq(other, given));
        let is_used = others.any(|other| tokens(&other.value).any(|token| token.text == name));
        let is_renamed = self.with_variables.values().flatten().any(|(_, translated)| translated == name);
        (is_used && !is_renamed && !self.is_taken(name)).then(|| name.to_owned())
    }

    fn unique_name(&mut self, binder: &Binder, all: &[Binder]) -> String {
        let encloses = |other: &Binder| {
            other.name == binder.name
                && other.scope != binder.scope
                && other.scope.contains(&binder.scope.start)
        };
        match self.is_taken(&binder.name) || all.iter().any(encloses) {
            true => self.declared.fresh_name(&binder.name),
            false => binder.name.clone(),
        }
    }

    fn binders(&mut self, text: &str) -> Rc<[Binder]> {
        Rc::clone(self.binders.entry(text.to_owned()).or_insert_with(|| binders(text).into()))
    }
}

fn pop<T>(stacks: &mut Stacks<T>, name: &str) {
    if stacks.get_mut(name).is_some_and(|stack| stack.pop().is_some() && stack.is_empty()) {
        stacks.remove(name);
    }
}

/// The index of the binder that `token` introduces or uses.
fn binder_of(token: &Token<'_>, is_field: bool, binders: &[Binder]) -> Option<usize> {
    let offset = token.span.start;
    let namesakes = || binders.iter().enumerate().filter(|(_, binder)| binder.name == token.text);
    let enclosing = namesakes().filter(|(_, binder)| !is_field && binder.scope.contains(&offset));
    let introduced = namesakes().find(|(_, binder)| binder.offset == offset);
    introduced.or(enclosing.min_by_key(|(_, binder)| binder.scope.len())).map(|(index, _)| index)
}
