//! Makes `I!Op <- X` hold inside the instance `I` too.
//!
//! All instances of a module share its definitions. So those that lead from `I` to a use of `Op` are
//! copied, and in the copies that use becomes one of `I!Op`, which the configuration replaces.

use rustc_hash::FxHashMap;

use super::Resolver;
use super::inner_uses::{Node, Origin, Part};
use super::paths::InstancePath;
use super::scope::{Entry, Meaning};
use crate::{ExprId, ExprKind, Instance, InstanceId, SymbolId, SymbolKind};

/// The work on one name.
struct Redirection {
    origin: Origin,
    /// The symbol that the configuration replaces.
    target: SymbolId,
    /// For each statement on the way to the origin, the constants that carry its arguments inside.
    arguments: Vec<Vec<SymbolId>>,
    copies: FxHashMap<Node, Part>,
}

impl Redirection {
    fn expr(&self, expr: ExprId, depth: usize) -> ExprId {
        match self.copies.get(&(Part::Expr(expr), depth)) {
            Some(&Part::Expr(copy)) => copy,
            _ => expr,
        }
    }

    fn symbol(&self, symbol: SymbolId, depth: usize) -> SymbolId {
        match self.copies.get(&(Part::Definition(symbol), depth)) {
            Some(&Part::Definition(copy)) => copy,
            _ if self.origin.is(symbol, depth) => self.target,
            _ => symbol,
        }
    }

    fn instance(&self, instance: InstanceId, depth: usize) -> InstanceId {
        match self.copies.get(&(Part::Instance(instance), depth)) {
            Some(&Part::Instance(copy)) => copy,
            _ => instance,
        }
    }
}

impl Resolver {
    /// A symbol for all uses of the definition `name`, such as `I!Op`, both inside and outside of its
    /// instance. `entry` is what the name means, and `symbol` is that of `entry`.
    pub(crate) fn isolate_in_instance(&mut self, name: &str, symbol: SymbolId, entry: Entry) -> SymbolId {
        let origin = self.origin_of(symbol, entry.path);
        // An instance that substitutes nothing has no symbols of its own.
        let target = if entry.path.is_empty() { symbol } else { self.copy_definition(symbol) };
        self.model.replaced_in_one_instance.insert(target);
        let arguments = self.argument_constants(&origin);
        let mut work = Redirection { origin, target, arguments, copies: FxHashMap::default() };

        let own_use = self.use_in_wrapper(symbol).filter(|_| entry.path.is_empty());
        let mut uses: Vec<ExprId> =
            self.use_paths.keys().copied().filter(|&one| Some(one) != own_use).collect();
        uses.sort();
        let uses: Vec<_> =
            uses.into_iter().filter_map(|one| Some((one, self.used(&work.origin, one, 0)?))).collect();
        let names = self.context.module.names.iter().filter(|(_, other)| !other.path.is_empty());
        let names = names.filter_map(|(name, &other)| {
            Some((name.clone(), other, (other.symbol()?, self.depth_after(&work.origin, other.path, 0)?)))
        });
        let names: Vec<_> = names.collect();

        let entered = uses.iter().map(|one| one.1).chain(names.iter().map(|one| one.2));
        let affected = self.leading_to(&work.origin, entered);
        work.copies = affected.iter().map(|&node| (node, self.copy_part(node.0))).collect();
        affected.iter().for_each(|&node| self.link_copy(&work, node));
        uses.into_iter().for_each(|(one, _)| self.redirect_use(&work, one, 0));
        for (name, other, (symbol, depth)) in names {
            self.enter(&name, Entry { meaning: Meaning::Symbol(work.symbol(symbol, depth)), ..other });
        }
        self.enter(name, Entry { meaning: Meaning::Symbol(target), path: InstancePath::default(), ..entry });
        target
    }

    fn argument_constants(&mut self, origin: &Origin) -> Vec<Vec<SymbolId>> {
        let parameters: Vec<_> = origin.path.iter().map(|&one| self.paths.parameters(one).to_vec()).collect();
        let mut constant = |&parameter: &SymbolId| {
            let copy = self.duplicate(parameter);
            self.model.symbols[copy.0 as usize].kind = SymbolKind::Constant;
            copy
        };
        parameters.iter().map(|list| list.iter().map(&mut constant).collect()).collect()
    }

    /// A copy that still has the parts of the original.
    fn copy_part(&mut self, part: Part) -> Part {
        match part {
            Part::Expr(expr) => {
                self.model.exprs.push(self.model[expr].clone());
                let copy = ExprId(self.model.exprs.len() as u32 - 1);
                self.use_paths.extend(self.use_paths.get(&expr).map(|&path| (copy, path)));
                Part::Expr(copy)
            }
            Part::Definition(symbol) => {
                let copy = self.copy_definition(symbol);
                self.imports.extend(self.imports.get(&symbol).map(|&import| (copy, import)));
                Part::Definition(copy)
            }
            Part::Instance(instance) => Part::Instance(self.push_instance(self.model[instance].clone())),
        }
    }

    /// Makes the copy of `node` refer to the copies of its parts.
    fn link_copy(&mut self, work: &Redirection, node: Node) {
        let depth = node.1;
        match work.copies[&node] {
            Part::Expr(copy) => {
                let kind = &mut self.model.exprs[copy.0 as usize].kind;
                kind.children_mut().into_iter().for_each(|child| *child = work.expr(*child, depth));
                match kind {
                    ExprKind::Let(symbols, _) => {
                        symbols.iter_mut().for_each(|one| *one = work.symbol(*one, depth))
                    }
                    ExprKind::Instance(instance, _) => *instance = work.instance(*instance, depth),
                    _ => self.redirect_use(work, copy, depth),
                }
            }
            Part::Definition(copy) => {
                self.edit_definition(copy, |definition| definition.body = work.expr(definition.body, depth))
            }
            Part::Instance(copy) => {
                for (_, value) in &mut self.model.instances[copy.0 as usize].substitutions {
                    *value = work.expr(*value, depth);
                }
            }
        }
    }

    /// If `expr` uses the origin or a copied definition, makes it use the target or the copy.
    fn redirect_use(&mut self, work: &Redirection, expr: ExprId, depth: usize) {
        let Some((symbol, inner)) = self.used(&work.origin, expr, depth) else { return };
        let (other, span) = (work.symbol(symbol, inner), self.model[expr].span);
        if other == symbol {
            return;
        }
        let mut path = self.use_paths.remove(&expr);
        let mut operands = Vec::new();
        if other == work.target {
            operands.extend(work.arguments.iter().flatten().map(|&constant| self.forwarded(constant, span)));
            path = None;
        }
        operands.extend(self.model[expr].kind.children());
        let mut substitutions = Vec::new();
        for (&statement, constants) in work.origin.path.iter().zip(&work.arguments).take(inner).skip(depth) {
            for (parameter, &constant) in self.paths.parameters(statement).to_vec().into_iter().zip(constants)
            {
                substitutions.push((constant, self.forwarded(parameter, span)));
            }
        }
        let (mut kind, mut applied) = (ExprKind::Apply(other, operands), expr);
        if !substitutions.is_empty() {
            applied = self.add(kind, span);
            kind = ExprKind::Instance(self.push_instance(Instance { substitutions, closed: false }), applied);
        }
        self.model.exprs[expr.0 as usize].kind = kind;
        self.use_paths.extend(path.map(|path| (applied, path)));
    }
}
