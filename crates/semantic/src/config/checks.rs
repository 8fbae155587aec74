//! The names that a configuration gives for the behavior and its properties.

use tlacheck_syntax::{CONFIG_KEYWORDS, Diagnostic, ast, nearest};

use super::lookup;
use super::nothing::needs_behavior;
use crate::levels::describe;
use crate::resolve::Resolver;
use crate::wording::arguments;
use crate::{Behavior, Checks, ExprKind, FaultyInput, Level, Named, SymbolKind};

/// Fills in `Model::checks`. Returns what is at fault if there are errors.
pub(super) fn select(resolver: &mut Resolver, config: &ast::Config) -> FaultyInput {
    let lacks_only_next = config.init.is_some()
        && (config.next.is_none() && config.specification.is_none())
        && (config.invariants.is_empty() && config.properties.is_empty())
        && !resolver.has_errors();
    let checks = Checks {
        behavior: behavior(resolver, config),
        invariants: all(resolver, &config.invariants),
        level_limit: None,
        properties: all(resolver, &config.properties),
        constraints: all(resolver, &config.constraints),
        action_constraints: all(resolver, &config.action_constraints),
        symmetry: all(resolver, &config.symmetry).pop(),
        view: all(resolver, &config.view).pop(),
        alias: all(resolver, &config.alias).pop(),
        postconditions: all(resolver, &config.postconditions),
        possible: all(resolver, &config.possible),
        periodic: all(resolver, &config.periodic).pop(),
        deadlock: config.check_deadlock,
    };
    if let Some(reward) = &config.reward {
        let warning = Diagnostic::warning("_RL_REWARD is ignored: simulation chooses its steps at random.");
        resolver.report(warning.at(reward.span));
    }
    let fault = match resolver.has_errors() {
        true if lacks_only_next => FaultyInput::NoAction,
        true => FaultyInput::Configuration,
        false => FaultyInput::Invariant,
    };
    checks.invariants.iter().for_each(|invariant| refuse_action(resolver, invariant));
    resolver.model.checks = checks;
    fault
}

/// In a list of names, a misspelled keyword passes for one more name, and so does its section.
pub(super) fn misspelled_keyword(resolver: &Resolver, config: &ast::Config) -> Option<Diagnostic> {
    let ast::Config {
        invariants, properties, constraints, action_constraints, postconditions, possible, ..
    } = config;
    let listed = [invariants, properties, constraints, action_constraints, postconditions, possible];
    let defined = &resolver.model.names;
    listed.into_iter().flatten().filter(|name| !defined.contains_key(&name.text)).find_map(|name| {
        nearest(&name.text, CONFIG_KEYWORDS)?;
        let candidates = defined.keys().map(String::as_str).chain(CONFIG_KEYWORDS);
        let keyword = nearest(&name.text, candidates).filter(|word| CONFIG_KEYWORDS.contains(word))?;
        let message = format!(
            "`{}` is not a keyword, and is not defined in the module `{}`.",
            name.text, resolver.model.name
        );
        Some(Diagnostic::error(message).at(name.span).help(format!("Did you mean `{keyword}`?")))
    })
}

fn all<'a>(resolver: &mut Resolver, names: impl IntoIterator<Item = &'a ast::Name>) -> Vec<Named> {
    names.into_iter().filter_map(|name| named(resolver, name)).collect()
}

fn named(resolver: &mut Resolver, name: &ast::Name) -> Option<Named> {
    let id = lookup(resolver, name)?;
    let symbol = &resolver.model[id];
    let fault = if symbol.arity > 0 {
        format!("takes {}", arguments(symbol.arity))
    } else if matches!(symbol.kind, SymbolKind::Variable) {
        "is a variable".to_owned()
    } else {
        let expr = resolver.add(ExprKind::Apply(id, Vec::new()), symbol.span);
        resolver.level_of(expr);
        return Some(Named { name: name.text.clone(), expr });
    };
    let message = format!("`{}` {fault}, but a definition without parameters is needed here.", name.text);
    resolver.report(Diagnostic::error(message).at(name.span).label(symbol.span, "it is introduced here"));
    None
}

fn behavior(resolver: &mut Resolver, config: &ast::Config) -> Behavior {
    match (&config.specification, &config.init, &config.next) {
        (Some(specification), None, None) => {
            return named(resolver, specification).map_or(Behavior::None, Behavior::Specification);
        }
        (None, Some(init), Some(next)) => {
            let both = named(resolver, init).zip(named(resolver, next));
            return both.map_or(Behavior::None, |(init, next)| Behavior::InitNext { init, next });
        }
        (Some(_), Some(other), _) | (Some(_), _, Some(other)) => {
            resolver
                .error(other.span, "A configuration has either SPECIFICATION or INIT and NEXT, not both.");
        }
        (None, Some(init), None) => resolver.error(init.span, "The configuration has INIT, but no NEXT."),
        (None, None, Some(next)) => resolver.error(next.span, "The configuration has NEXT, but no INIT."),
        (None, None, None) => refuse_no_behavior(resolver, config),
    }
    Behavior::None
}

/// Only a module that is all assumptions can do without a behavior.
fn refuse_no_behavior(resolver: &mut Resolver, config: &ast::Config) {
    let checked = config.invariants.iter().chain(&config.properties).map(|name| name.span);
    let variables = resolver.model.variables.iter().map(|&variable| resolver.model[variable].span);
    if let Some(span) = checked.chain(variables).next() {
        resolver.report(needs_behavior(span));
    }
}

fn refuse_action(resolver: &mut Resolver, invariant: &Named) {
    let expr = &resolver.model[invariant.expr];
    if expr.level > Level::State {
        let message = format!("The invariant {} is not a state predicate.", invariant.name);
        let error = Diagnostic::error(message).label(expr.span, format!("this is {}", describe(expr.level)));
        let help = match expr.level {
            Level::Action => "To check every step, give `[][A]_vars` as a PROPERTY.",
            _ => "Give it as a PROPERTY instead.",
        };
        resolver.report(error.help(help));
    }
}
