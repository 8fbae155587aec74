//! Mistakes with primes. They are legal TLA+, so they are looked for only once a run has shown their effect.

use rustc_hash::FxHashSet;
use tlacheck_syntax::{Diagnostic, Span};

use crate::{Builtin, ExprId, ExprKind, Level, Model, Quantifier, SymbolId, SymbolKind};

/// A variable, maybe primed, and the keys after it: `x`, `pc'[t]` or `table[k].owner'`.
struct Access {
    variable: ExprId,
    is_primed: bool,
    /// The first is next to the variable.
    keys: Vec<ExprId>,
}

impl Model {
    /// What to write instead, if evaluation has failed at the variable at `span` since it has no value yet.
    pub fn advice_on_early_read(&self, span: Span) -> Option<String> {
        let text = |expr: ExprId| self.sources.text(self[expr].span);
        let at_span = |expr: ExprId| self.access(expr).filter(|access| self[access.variable].span == span);
        let mut around = self.exprs.iter().filter(|expr| {
            expr.span.file == span.file && expr.span.start <= span.start && span.end <= expr.span.end
        });
        around.find_map(|expr| {
            let (relation, left, right) = match &expr.kind {
                ExprKind::Builtin(Builtin::Index, _) => return None,
                ExprKind::Builtin(builtin, operands) if let [left, right] = operands[..] => (Some(*builtin), left, right),
                ExprKind::Apply(symbol, operands)
                    if let [left, right] = operands[..]
                        && matches!(self[*symbol].name.as_str(), "<" | "<=" | ">" | ">=") =>
                {
                    (None, left, right)
                }
                _ => return None,
            };
            let on_left = at_span(left);
            let is_on_left = on_left.is_some();
            let access = on_left.or_else(|| at_span(right))?;
            let name = text(access.variable);
            let target = format!("{name}{}", if access.is_primed { "'" } else { "" });
            let is_whole = access.keys.is_empty();
            Some(match relation {
                Some(Builtin::Equal | Builtin::In) if is_on_left && !is_whole && access.is_primed => {
                    let value = Some(text(right)).filter(|text| relation == Some(Builtin::Equal) && !text.contains('\n'));
                    let (path, value) = (self.path_of(&access), value.unwrap_or("..."));
                    format!("An action gives a value to all of a variable. Write {target} = [{name} EXCEPT !{path} = {value}].")
                }
                Some(Builtin::Equal | Builtin::In) if is_on_left && !is_whole => format!(
                    "An initial predicate gives a value to all of a variable, as in {name} = [i \\in S |-> ...]."
                ),
                Some(Builtin::Equal) if !is_on_left && is_whole && self.access(left).is_none() => {
                    format!("Only a variable on the left gets a value. Write {target} = {}.", text(left))
                }
                None | Some(Builtin::NotEqual | Builtin::NotIn | Builtin::SubsetEq) if is_on_left && is_whole => {
                    format!("This only tests a value. Put {target} = e or {target} \\in S before it.")
                }
                _ => return None,
            })
        })
    }

    /// A warning, if the action at `span` gives no next value to a variable, and has what looks like an
    /// assignment to it without a prime. Such an action can take no step.
    pub fn forgotten_prime(&self, span: Span) -> Option<Diagnostic> {
        let action = ExprId(self.exprs.iter().rposition(|expr| expr.span == span)? as u32);
        let primed = self.primed_variables(action)?;
        let (conjunct, access) = self.conjuncts(action).into_iter().rev().find_map(|conjunct| {
            let ExprKind::Builtin(Builtin::Equal | Builtin::In, operands) = &self[conjunct].kind else {
                return None;
            };
            let access = self.access(operands[0])?;
            (!primed.contains(&self.variable(access.variable)?)).then_some((conjunct, access))
        })?;
        let name = self.sources.text(self[access.variable].span);
        let assignment = match access.keys.is_empty() {
            true => format!("`{name}'`"),
            false => format!("`{name}' = [{name} EXCEPT !{} = ...]`", self.path_of(&access)),
        };
        let warning =
            Diagnostic::warning(format!("This action gives no next value to `{name}`. Is a prime missing?"));
        let help =
            format!("To change `{name}`, write {assignment} here. To keep it, add `UNCHANGED {name}`.");
        Some(warning.label(self[conjunct].span, "this tests the current state").help(help))
    }

    fn variable(&self, expr: ExprId) -> Option<SymbolId> {
        match self[expr].kind {
            ExprKind::Apply(symbol, _) if matches!(self[symbol].kind, SymbolKind::Variable) => Some(symbol),
            _ => None,
        }
    }

    fn access(&self, mut expr: ExprId) -> Option<Access> {
        let (mut is_primed, mut keys) = (false, Vec::new());
        loop {
            expr = match &self[expr].kind {
                ExprKind::Builtin(Builtin::Prime, operands) => {
                    is_primed = true;
                    operands[0]
                }
                ExprKind::Builtin(Builtin::Index, operands) => {
                    keys.insert(0, operands[1]);
                    operands[0]
                }
                _ => return self.variable(expr).map(|_| Access { variable: expr, is_primed, keys }),
            }
        }
    }

    /// The keys as `EXCEPT` takes them, such as `[k].owner`.
    fn path_of(&self, access: &Access) -> String {
        let step = |&key: &ExprId| {
            let text = self.sources.text(self[key].span);
            match self[key].kind {
                ExprKind::String(_) if !text.starts_with('"') => format!(".{text}"),
                _ => format!("[{text}]"),
            }
        };
        access.keys.iter().map(step).collect()
    }

    /// The variables under a prime or `UNCHANGED` in `action`, or `None` if substitution may add to them.
    fn primed_variables(&self, action: ExprId) -> Option<FxHashSet<SymbolId>> {
        let (mut primed, mut seen) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = vec![(action, false)];
        while let Some((expr, is_primed)) = pending.pop() {
            if !seen.insert((expr, is_primed)) {
                continue;
            }
            let kind = &self[expr].kind;
            match kind {
                ExprKind::Instance(..) if self[expr].level > Level::Constant => return None,
                ExprKind::Builtin(Builtin::StepOrStutter | Builtin::Compose, _) => return None,
                ExprKind::Apply(symbol, _)
                    if self.replacements.contains_key(symbol) && self.definition(*symbol).is_some() =>
                {
                    return None;
                }
                ExprKind::Apply(symbol, operands) => match &self[*symbol].kind {
                    SymbolKind::Variable if is_primed => drop(primed.insert(*symbol)),
                    SymbolKind::Bound if is_primed => return None,
                    SymbolKind::Constant if !operands.is_empty() => return None,
                    SymbolKind::Definition(definition) if definition.library.is_none() => {
                        pending.push((definition.body, is_primed))
                    }
                    _ => {}
                },
                _ => {}
            }
            let primes = matches!(kind, ExprKind::Builtin(Builtin::Prime | Builtin::Unchanged, _));
            pending.extend(kind.children().into_iter().map(|child| (child, is_primed || primes)));
        }
        Some(primed)
    }

    /// The parts of `action` that stand where an assignment can, in the order of the text.
    fn conjuncts(&self, action: ExprId) -> Vec<ExprId> {
        let (mut conjuncts, mut pending) = (Vec::new(), vec![action]);
        let mut seen = FxHashSet::default();
        while let Some(expr) = pending.pop() {
            match &self[expr].kind {
                _ if !seen.insert(expr) => {}
                ExprKind::Builtin(Builtin::And | Builtin::Or, operands) => {
                    pending.extend(operands.iter().rev())
                }
                ExprKind::Builtin(Builtin::If, operands) => pending.extend(operands[1..].iter().rev()),
                ExprKind::Case(arms, other) => {
                    pending.extend(arms.iter().map(|arm| arm.1).chain(*other).rev())
                }
                ExprKind::Let(_, body) | ExprKind::Quantified(Quantifier::Exists, _, body) => {
                    pending.push(*body)
                }
                ExprKind::Apply(symbol, _) => {
                    pending.extend(self.definition(*symbol).map(|definition| definition.body))
                }
                _ => conjuncts.push(expr),
            }
        }
        conjuncts
    }
}
