//! What an expression may get to, found from its text alone.

use rustc_hash::FxHashSet;
use tlacheck_semantic::{ExprId, ExprKind, Model, Replacement};

/// The expressions in `roots`, and in the definitions and substitutions that they use however
/// indirectly.
pub(crate) fn reachable(
    model: &Model,
    roots: impl IntoIterator<Item = ExprId>,
) -> impl Iterator<Item = ExprId> {
    let mut pending = Vec::from_iter(roots);
    let (mut symbols, mut instances) = (FxHashSet::default(), FxHashSet::default());
    std::iter::from_fn(move || {
        let expr = pending.pop()?;
        match model[expr].kind {
            ExprKind::Apply(symbol, _) => {
                let mut next = Some(symbol);
                while let Some(symbol) = next.filter(|&symbol| symbols.insert(symbol)) {
                    pending.extend(model.definition(symbol).map(|definition| definition.body));
                    next = match model.replacements.get(&symbol) {
                        Some(&Replacement::Symbol(other)) => Some(other),
                        _ => None,
                    };
                }
            }
            ExprKind::Instance(instance, _) if instances.insert(instance) => {
                pending.extend(model[instance].substitutions.iter().map(|substitution| substitution.1));
            }
            _ => {}
        }
        pending.extend(model[expr].kind.children());
        Some(expr)
    })
}
