//! The entries under `CONSTANTS`.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use tlacheck_syntax::ast::{self, Assigned, Assignment, ConfigValueKind};
use tlacheck_syntax::{Diagnostic, with_stack};

use super::{Override, lookup, suggesting};
use crate::levels::describe;
use crate::resolve::{Entry, Resolver};
use crate::wording::{arguments, with_nearest};
use crate::{ConfigValue, Level, Replacement, SymbolId, SymbolKind};

/// The module, if one is named, and the name that is assigned.
type Key<'a> = (Option<&'a str>, &'a str);

fn key(assignment: &Assignment) -> Key<'_> {
    (assignment.module.as_ref().map(|module| module.text.as_str()), &assignment.name.text)
}

fn other_name(assignment: &Assignment) -> Option<&ast::Name> {
    match &assignment.assigned {
        Assigned::Definition(other) => Some(other),
        Assigned::Value { .. } => None,
    }
}

pub(super) fn replace(resolver: &mut Resolver, assignments: &[Assignment]) {
    let mut groups: IndexMap<Key, Vec<&Assignment>> = IndexMap::new();
    assignments.iter().for_each(|assignment| groups.entry(key(assignment)).or_default().push(assignment));
    let redirected: FxHashSet<Key> =
        assignments.iter().filter(|one| other_name(one).is_some()).map(key).collect();
    // `[M]` changes a definition for all its users, so it comes before a name is isolated from them.
    // `I!Op` comes last, since it copies definitions with the uses that they have by then.
    groups.sort_by_key(|(module, name), _| (module.is_none(), name.contains('!')));
    let mut redirections = Vec::new();
    for group in groups.values() {
        // As in TLC, `<-` wins over `=`, and otherwise the last entry does.
        let last = group.iter().rfind(|one| other_name(one).is_some()).unwrap_or(&group[group.len() - 1]);
        let Some(target) = target(resolver, last) else { continue };
        if resolver.model.definition(target).is_some() {
            resolver.overrides.push(Override { target, entry: (*last).clone() });
        }
        let replacement = match other_name(last) {
            Some(other) if redirected.contains(&(key(last).0, other.text.as_str())) => {
                resolver.error(
                    other.span,
                    format!("`{}` is itself replaced, so it cannot replace anything.", other.text),
                );
                None
            }
            Some(other) => {
                redirections.push((target, last));
                redirection(resolver, target, other)
            }
            None => values(resolver, target, group),
        };
        resolver.model.replacements.extend(replacement.map(|replacement| (target, replacement)));
    }
    redirections.iter().for_each(|&(target, assignment)| follow_copy(resolver, target, assignment));
    pass_on_values(resolver);
    resolver.level_replacements();
    redirections.into_iter().for_each(|(target, assignment)| check_level(resolver, target, assignment));
    report_unassigned(resolver, |name| groups.contains_key(&(None, name)));
}

/// The symbol that `assignment` replaces.
fn target(resolver: &mut Resolver, assignment: &Assignment) -> Option<SymbolId> {
    let name = &assignment.name;
    if let Some(module) = &assignment.module {
        return target_in_module(resolver, module, assignment);
    }
    let entry = resolver.root().names.get(&name.text).copied();
    let Some((entry, symbol)) = entry.zip(entry.as_ref().and_then(Entry::symbol)) else {
        let message =
            format!("The module `{}` has no constant or definition `{}`.", resolver.model.name, name.text);
        complain(resolver, assignment, |resolver, kind| {
            let is_in_instance =
                |full: &&String| full.rsplit_once('!').is_some_and(|(_, last)| last == name.text);
            match resolver.model.names.keys().find(is_in_instance) {
                Some(full) => {
                    kind(message).at(name.span).help(format!("For that of the instance, write `{full}`."))
                }
                None => suggesting(resolver, kind(message), name),
            }
        });
        return None;
    };
    match resolver.model[symbol].kind {
        SymbolKind::Definition(_) if name.text.contains('!') => {
            Some(resolver.isolate_in_instance(&name.text, symbol, entry))
        }
        SymbolKind::Definition(_) => Some(resolver.isolate(symbol, entry)),
        SymbolKind::Constant => Some(symbol),
        _ => {
            let message = format!("`{}` is a variable, which a configuration cannot set.", name.text);
            complain(resolver, assignment, |_, kind| kind(message).at(name.span));
            None
        }
    }
}

fn target_in_module(
    resolver: &mut Resolver,
    module: &ast::Name,
    assignment: &Assignment,
) -> Option<SymbolId> {
    let name = &assignment.name;
    let Some(interface) = resolver.module_named(&module.text) else {
        let message = format!("The specification does not use a module `{}`.", module.text);
        complain(resolver, assignment, |resolver, kind| {
            with_nearest(kind(message).at(module.span), &module.text, resolver.module_names())
        });
        return None;
    };
    let symbol = interface.names.get(&name.text).and_then(Entry::symbol);
    let definition = symbol.filter(|&symbol| resolver.model.definition(symbol).is_some());
    if definition.is_none() {
        let message = format!("The module `{}` has no definition `{}`.", module.text, name.text);
        let known: Vec<String> = interface.names.keys().cloned().collect();
        complain(resolver, assignment, |_, kind| {
            with_nearest(kind(message).at(name.span), &name.text, known.iter().map(String::as_str))
        });
    }
    definition
}

/// Whether the entry is like `a = a`, the usual way to list a model value.
pub(super) fn lists_model_value(assignment: &Assignment) -> bool {
    let Assigned::Value { value, .. } = &assignment.assigned else { return false };
    matches!(&value.kind, ConfigValueKind::ModelValue(name) if *name == assignment.name.text)
}

/// Reports an entry that has nothing to replace. TLC ignores one with `=`.
fn complain(
    resolver: &mut Resolver,
    assignment: &Assignment,
    diagnostic: impl FnOnce(&Resolver, fn(String) -> Diagnostic) -> Diagnostic,
) {
    let kind: fn(String) -> Diagnostic = match &assignment.assigned {
        Assigned::Definition(_) => Diagnostic::error,
        Assigned::Value { .. } if lists_model_value(assignment) => return,
        Assigned::Value { .. } => Diagnostic::warning,
    };
    resolver.report(diagnostic(resolver, kind));
}

fn redirection(resolver: &mut Resolver, target: SymbolId, other: &ast::Name) -> Option<Replacement> {
    let [no, yes] = [false, true].map(ConfigValue::Boolean);
    match other.text.as_str() {
        "FALSE" => return Some(Replacement::Value(no)),
        "TRUE" => return Some(Replacement::Value(yes)),
        "BOOLEAN" => return Some(Replacement::Value(ConfigValue::Set(vec![no, yes]))),
        _ => {}
    }
    let symbol = lookup(resolver, other)?;
    let model = &resolver.model;
    let (replaced, found) = (&model[target], &model[symbol]);
    let parameter_arities = |symbol: SymbolId| match model.definition(symbol) {
        Some(definition) => definition.parameters.iter().map(|&parameter| model[parameter].arity).collect(),
        None => vec![0; model[symbol].arity],
    };
    let fault = if matches!(found.kind, SymbolKind::Variable) {
        "it is a variable".to_owned()
    } else if symbol == target {
        "they are the same definition".to_owned()
    } else if found.arity != replaced.arity {
        format!("it takes {}, and `{}` takes {}", arguments(found.arity), replaced.name, replaced.arity)
    } else if parameter_arities(symbol) != parameter_arities(target) {
        "they differ in which of their parameters are operators".to_owned()
    } else {
        return Some(Replacement::Symbol(symbol));
    };
    resolver.error(other.span, format!("`{}` cannot replace `{}`: {fault}.", other.text, replaced.name));
    None
}

/// Looks up the right side of `A <- I!B` again, as a later override in `I` may have copied it.
fn follow_copy(resolver: &mut Resolver, target: SymbolId, assignment: &Assignment) {
    let name = other_name(assignment).filter(|name| name.text.contains('!'));
    let copy = name.and_then(|name| resolver.root().names.get(&name.text)?.symbol());
    if let (Some(copy), Some(Replacement::Symbol(other))) =
        (copy, resolver.model.replacements.get_mut(&target))
    {
        *other = copy;
    }
}

/// Makes `A <- B`, where `B` is replaced too, lead to the end of the chain.
fn pass_on_values(resolver: &mut Resolver) {
    let given = resolver.model.replacements.clone();
    let mut targets: Vec<SymbolId> = given.keys().copied().collect();
    targets.sort();
    for target in targets {
        let next = |replacement: &&Replacement| match replacement {
            Replacement::Symbol(other) => given.get(other),
            _ => None,
        };
        match std::iter::successors(given.get(&target), next).take(given.len() + 1).enumerate().last() {
            Some((steps, end)) if steps < given.len() => {
                drop(resolver.model.replacements.insert(target, end.clone()))
            }
            _ => {
                let symbol = &resolver.model[target];
                resolver.error(
                    symbol.span,
                    format!("The replacements of `{}` go around in a circle.", symbol.name),
                );
            }
        }
    }
}

fn check_level(resolver: &mut Resolver, target: SymbolId, assignment: &Assignment) {
    let constant = &resolver.model[target];
    if let (SymbolKind::Constant, 0) = (&constant.kind, constant.arity)
        && let Some(&Replacement::Symbol(other)) = resolver.model.replacements.get(&target)
        && let level = resolver.levels.of_definition(other)
        && level > Level::Constant
    {
        let other = &resolver.model[other];
        let message = format!("The constant `{}` cannot be replaced by `{}`.", constant.name, other.name);
        let error = Diagnostic::error(message).at(assignment.span);
        resolver.report(error.label(other.span, format!("this is {}", describe(level))));
    }
}

/// The replacement that the entries `name = value` and `name(arguments) = value` give.
fn values(resolver: &mut Resolver, target: SymbolId, group: &[&Assignment]) -> Option<Replacement> {
    let mut rows = Vec::new();
    let mut whole = None;
    for assignment in group {
        let Assigned::Value { arguments: given, value } = &assignment.assigned else { continue };
        let (name, arity) = (&assignment.name.text, resolver.model[target].arity);
        if given.is_empty() {
            whole = Some(convert(resolver, value));
        } else if given.len() == arity {
            rows.push((convert_all(resolver, given), convert(resolver, value)));
        } else {
            let message = format!("`{name}` takes {}, but is given {}.", arguments(arity), given.len());
            resolver.error(assignment.span, message);
        }
        if whole.is_some() && !rows.is_empty() {
            resolver
                .error(assignment.span, format!("`{name}` is given values both with and without arguments."));
            return None;
        }
    }
    Some(whole.map_or(Replacement::Table(rows), Replacement::Value))
}

fn convert_all(resolver: &mut Resolver, values: &[ast::ConfigValue]) -> Vec<ConfigValue> {
    values.iter().map(|value| convert(resolver, value)).collect()
}

fn convert(resolver: &mut Resolver, value: &ast::ConfigValue) -> ConfigValue {
    with_stack(|| match &value.kind {
        ConfigValueKind::Boolean(value) => ConfigValue::Boolean(*value),
        ConfigValueKind::Integer(value) => ConfigValue::Integer(*value),
        ConfigValueKind::String(text) => ConfigValue::String(resolver.word(text)),
        ConfigValueKind::ModelValue(name) => ConfigValue::ModelValue(resolver.word(name)),
        ConfigValueKind::Set(items) => ConfigValue::Set(convert_all(resolver, items)),
        ConfigValueKind::Tuple(items) => ConfigValue::Tuple(convert_all(resolver, items)),
        ConfigValueKind::Record(fields) => {
            let fields =
                fields.iter().map(|(name, value)| (resolver.word(&name.text), convert(resolver, value)));
            ConfigValue::Record(fields.collect())
        }
    })
}

fn report_unassigned(resolver: &mut Resolver, assigned: impl Fn(&str) -> bool) {
    let symbols = resolver.model.names.values().map(|&symbol| &resolver.model[symbol]);
    let missing =
        symbols.filter(|symbol| matches!(symbol.kind, SymbolKind::Constant) && !assigned(&symbol.name));
    let errors = missing.map(|constant| {
        let name = &constant.name;
        let entry = if constant.arity == 0 { "= value" } else { "<- Definition" };
        Diagnostic::error(format!("The configuration gives the constant `{name}` no value."))
            .at(constant.span)
            .help(format!("Add `CONSTANT {name} {entry}` to the configuration."))
    });
    resolver.report_all(errors.collect());
}
