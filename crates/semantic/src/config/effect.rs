//! Warns of overrides that do not reach what is checked.

use rustc_hash::FxHashSet;
use tlacheck_syntax::Diagnostic;
use tlacheck_syntax::ast::{Assigned, Assignment};

use super::replacements::lists_model_value;
use crate::resolve::Resolver;
use crate::{ExprId, ExprKind, Model, Replacement, SymbolId};

/// An entry of the configuration, and the definition that it replaces.
#[derive(Debug)]
pub(crate) struct Override {
    pub(super) target: SymbolId,
    pub(super) entry: Assignment,
}

pub(super) fn warnings(resolver: &Resolver) -> Vec<Diagnostic> {
    if resolver.overrides.is_empty() {
        return Vec::new();
    }
    let used = Reachable::by_checks(&resolver.model);
    resolver.overrides.iter().filter_map(|one| warning(resolver, &used, one)).collect()
}

fn warning(
    resolver: &Resolver,
    used: &Reachable,
    Override { target, entry }: &Override,
) -> Option<Diagnostic> {
    let model = &resolver.model;
    let (name, place) = (&entry.name.text, model[*target].span);
    let module = model.sources.location(place).module;
    let has_effect = used.symbols.contains(target);
    // Every symbol that an instance makes of a definition has the place of that definition.
    let is_namesake =
        |other: &SymbolId| model[*other].span == place && !model.replacements.contains_key(other);
    let is_missed = match has_effect {
        true => resolver.is_used_inside_instance(*target, &used.exprs),
        false => used.symbols.iter().any(is_namesake),
    };
    if is_missed {
        let message = match has_effect {
            true => format!("The override of `{name}` does not reach the uses inside the module `{module}`."),
            false => format!(
                "The override of `{name}` has no effect: the definition is used only through an INSTANCE."
            ),
        };
        let help = format!("To replace every use, write `{}`.", for_module(model, entry, &module));
        return Some(
            Diagnostic::warning(message).at(entry.span).label(place, "this stays in use").help(help),
        );
    }
    // That operator finds a definition by its name.
    let may_be_used = || used.symbols.iter().any(|&symbol| model[symbol].name == "TLCEvalDefinition");
    // A configuration often bounds `Nat` or `Seq` just in case.
    let is_bundled = model.definition(*target).is_some_and(|definition| definition.library.is_some());
    (!has_effect && !is_bundled && !lists_model_value(entry) && !may_be_used()).then(|| {
        let message = format!("The override of `{name}` has no effect: nothing that is checked uses it.");
        let help = "Remove it, or override the definition that the specification does use.";
        Diagnostic::warning(message).at(entry.span).help(help)
    })
}

/// `entry` as it is written to replace the definition in `module` itself.
fn for_module(model: &Model, entry: &Assignment, module: &str) -> String {
    let name = entry.name.text.rsplit('!').next().unwrap_or_default();
    match &entry.assigned {
        Assigned::Definition(other) => format!("{name} <- [{module}] {}", other.text),
        Assigned::Value { arguments, value } => {
            let arguments = if arguments.is_empty() { "" } else { "(...)" };
            format!("{name}{arguments} = [{module}] {}", model.sources.text(value.span))
        }
    }
}

/// All that a run may evaluate, without the insides of bundled operators.
struct Reachable {
    exprs: Vec<ExprId>,
    symbols: FxHashSet<SymbolId>,
}

impl Reachable {
    fn by_checks(model: &Model) -> Reachable {
        let mut pending: Vec<ExprId> =
            model.checks.all().chain(&model.assumptions).map(|named| named.expr).collect();
        let (mut exprs, mut symbols) = (FxHashSet::default(), FxHashSet::default());
        while let Some(expr) = pending.pop() {
            if !exprs.insert(expr) {
                continue;
            }
            pending.extend(model[expr].kind.children());
            let mut symbol = match model[expr].kind {
                ExprKind::Apply(symbol, _) => Some(symbol),
                ExprKind::Instance(instance, _) => {
                    pending.extend(model[instance].substitutions.iter().map(|substitution| substitution.1));
                    None
                }
                _ => None,
            };
            while let Some(new) = symbol.take().filter(|&symbol| symbols.insert(symbol)) {
                match model.replacements.get(&new) {
                    Some(Replacement::Symbol(other)) => symbol = Some(*other),
                    Some(_) => {}
                    None => {
                        let definition = model.definition(new).filter(|it| it.library.is_none());
                        pending.extend(definition.map(|definition| definition.body))
                    }
                }
            }
        }
        Reachable { exprs: exprs.into_iter().collect(), symbols }
    }
}
