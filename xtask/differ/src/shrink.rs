//! Making a spec smaller while it still shows a fault.

use crate::expr::Expr;
use crate::generate::COUNTER;
use crate::spec::{Role, Spec};
use crate::types::{Type, Variables, variable_name};

/// Tries at most `budget` smaller specs, and returns the smallest for which `still_fails` holds.
pub(crate) fn shrink<E>(
    spec: &Spec,
    budget: usize,
    still_fails: impl FnMut(&Spec) -> Result<bool, E>,
) -> Result<Spec, E> {
    let mut shrinker = Shrinker { spec: spec.clone(), budget, still_fails };
    loop {
        let before = shrinker.spec.size();
        shrinker.drop_sections()?;
        // A definition is used by later ones, and goes away when they no longer use it.
        for name in
            shrinker.spec.definitions.iter().rev().map(|found| found.names.clone()).collect::<Vec<_>>()
        {
            shrinker.simplify(&name, &mut Vec::new())?;
        }
        shrinker.drop_variables()?;
        shrinker.attempt(Spec { nodes: 2, ..shrinker.spec.clone() })?;
        if shrinker.spec.size() == before {
            return Ok(shrinker.spec);
        }
    }
}

struct Shrinker<F> {
    spec: Spec,
    budget: usize,
    still_fails: F,
}

impl<E, F: FnMut(&Spec) -> Result<bool, E>> Shrinker<F> {
    /// Takes the candidate if it is shorter and still fails.
    fn attempt(&mut self, mut candidate: Spec) -> Result<bool, E> {
        candidate.prune();
        if self.budget == 0 || candidate.size() >= self.spec.size() {
            return Ok(false);
        }
        self.budget -= 1;
        let fails = (self.still_fails)(&candidate)?;
        if fails {
            self.spec = candidate;
        }
        Ok(fails)
    }

    fn drop_sections(&mut self) -> Result<(), E> {
        for section in self.spec.definitions.clone().iter().filter(|found| found.role == Role::Optional) {
            let mut candidate = self.spec.clone();
            candidate.definitions.retain(|found| found != section);
            self.attempt(candidate)?;
        }
        Ok(())
    }

    fn drop_variables(&mut self) -> Result<(), E> {
        for variable in self.spec.variables.iter().filter(|&variable| variable != COUNTER) {
            let mut candidate = self.spec.clone();
            candidate.variables = candidate.variables.without(Variables::only(variable));
            candidate.definitions.iter_mut().for_each(|found| drop_assignments(&mut found.text, variable));
            candidate.prune();
            if !candidate.definitions.iter().any(|found| found.text.mentions(&variable_name(variable))) {
                self.attempt(candidate)?;
            }
        }
        Ok(())
    }

    /// Simplifies the expression at `path` in the definition of `names`, and then its parts.
    fn simplify(&mut self, names: &[String], path: &mut Vec<usize>) -> Result<(), E> {
        let part_count = 'replaced: loop {
            let Some(expr) = expr_at(&mut self.spec, names, path).cloned() else { return Ok(()) };
            for simpler in simpler(&expr) {
                let mut candidate = self.spec.clone();
                *expr_at(&mut candidate, names, path).expect("it is a copy") = simpler;
                if self.attempt(candidate)? {
                    continue 'replaced;
                }
            }
            break expr.parts.len();
        };
        for index in 0..part_count {
            path.push(index);
            self.simplify(names, path)?;
            path.pop();
        }
        Ok(())
    }
}

fn expr_at<'a>(spec: &'a mut Spec, names: &[String], path: &[usize]) -> Option<&'a mut Expr> {
    let definition = spec.definitions.iter_mut().find(|found| found.names == names)?;
    path.iter().try_fold(&mut definition.text, |expr, &index| expr.parts.get_mut(index))
}

/// What can stand in the place of an expression, the smallest first.
fn simpler(expr: &Expr) -> Vec<Expr> {
    let leaf = |text: &str| Expr::leaf(expr.ty.clone(), text);
    let mut found = match &expr.ty {
        Type::Syntax | Type::Initial(_) => return Vec::new(),
        Type::Action(assigned) => vec![leaf("FALSE"), Expr::unchanged(*assigned)],
        Type::Bool => vec![leaf("TRUE"), leaf("FALSE")],
        Type::Int => vec![leaf("0"), leaf("1")],
        Type::Temporal => vec![leaf("TRUE")],
        ty => Vec::from_iter(ty.simplest().as_deref().map(leaf)),
    };
    let constants = found.len();
    collect_inner(expr, &expr.ty, &mut Vec::new(), &mut found);
    found[constants..].sort_by_key(|inner| inner.to_string().len());
    found.dedup();
    found
}

/// The outermost expressions of type `ty` inside `expr` that use no name which is declared on the way.
fn collect_inner<'a>(expr: &'a Expr, ty: &Type, bound: &mut Vec<&'a str>, found: &mut Vec<Expr>) {
    let outer = bound.len();
    bound.extend(expr.binds.iter().map(String::as_str));
    for part in &expr.parts {
        if part.ty == *ty && !bound.iter().any(|name| part.mentions(name)) {
            found.push(part.clone());
        } else {
            collect_inner(part, ty, bound, found);
        }
    }
    bound.truncate(outer);
}

fn drop_assignments(expr: &mut Expr, variable: usize) {
    let only = Variables::only(variable);
    match expr.ty {
        Type::Initial(assigned) if assigned == variable => *expr = Expr::leaf(Type::Syntax, "TRUE"),
        Type::Action(assigned) if assigned == only || *expr == Expr::unchanged(assigned) => {
            *expr = Expr::unchanged(assigned.without(only));
        }
        Type::Action(assigned) => expr.ty = Type::Action(assigned.without(only)),
        _ => {}
    }
    expr.parts.iter_mut().for_each(|part| drop_assignments(part, variable));
}

#[test]
fn a_spec_shrinks_to_little_more_than_what_fails() {
    let fails = |spec: &Spec| spec.files().iter().any(|(_, text)| text.contains("Cardinality({"));
    let specs: Vec<Spec> = (0..200).map(crate::generate::generate).filter(fails).take(3).collect();
    assert_eq!(specs.len(), 3);
    for spec in specs {
        let small = shrink(&spec, 2000, |candidate| Ok::<_, ()>(fails(candidate))).unwrap();
        assert!(fails(&small) && small.size() * 2 < spec.size(), "{:?}", small.files());
    }
}
