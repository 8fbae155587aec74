//! Negation normal form, simplified so that `[]<>p` and `<>[]p` come to the surface.
//!
//! A formula without `[]` and `<>` is called a *condition*. Every rule here has a dual, so each is
//! written once, over a [`Mode`].

use rustc_hash::FxHashSet;
use tlacheck_eval::Formula;

/// `All` stands for `/\` and `[]`, `Any` for `\/` and `<>`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    All,
    Any,
}

impl Mode {
    fn dual(self) -> Mode {
        match self {
            Mode::All => Mode::Any,
            Mode::Any => Mode::All,
        }
    }

    /// The conjuncts or disjuncts of a formula, which is its own only one if it is no junction.
    pub(super) fn members(self, formula: &Formula) -> &[Formula] {
        match (self, formula) {
            (Mode::All, Formula::And(members)) | (Mode::Any, Formula::Or(members)) => members,
            (Mode::All, Formula::Constant(true)) | (Mode::Any, Formula::Constant(false)) => &[],
            _ => std::slice::from_ref(formula),
        }
    }

    fn body(self, formula: &Formula) -> Option<&Formula> {
        match (self, formula) {
            (Mode::All, Formula::Always(body)) | (Mode::Any, Formula::Eventually(body)) => Some(body),
            _ => None,
        }
    }

    /// The condition `p` in `<>[]p` (for `All`) or `[]<>p` (for `Any`).
    pub(super) fn condition_in_the_limit(self, formula: &Formula) -> Option<&Formula> {
        self.body(self.dual().body(formula)?).filter(|body| is_condition(body))
    }

    /// Joins without simplifying.
    pub(super) fn join(self, mut members: Vec<Formula>) -> Formula {
        match (members.len(), self) {
            (0, _) => Formula::Constant(self == Mode::All),
            (1, _) => members.remove(0),
            (_, Mode::All) => Formula::And(members),
            (_, Mode::Any) => Formula::Or(members),
        }
    }

    /// Joins formulas in normal form into one in normal form.
    pub(super) fn junction(self, parts: &[Formula]) -> Formula {
        let mut seen = FxHashSet::default();
        let (mut now, mut later, mut limit, mut rest) = (vec![], vec![], vec![], vec![]);
        for member in self.flatten(parts).into_iter().filter(|member| seen.insert(*member)) {
            if let Formula::Constant(_) = member {
                return member.clone();
            } else if is_condition(member) {
                now.push(member.clone());
            } else if let Some(body) = self.body(member).filter(|body| is_condition(body)) {
                later.push(body.clone());
            } else if let Some(body) = self.condition_in_the_limit(member) {
                limit.push(body.clone());
            } else {
                rest.push(member.clone());
            }
        }
        // `[]p /\ []q` is `[](p /\ q)`, and `<>[]p /\ <>[]q` is `<>[](p /\ q)`.
        if !later.is_empty() {
            rest.push(self.wrap(self.junction(&later)));
        }
        if !limit.is_empty() {
            rest.push(self.dual().wrap(self.wrap(self.junction(&limit))));
        }
        if !now.is_empty() {
            rest.insert(0, self.join(now));
        }
        self.join(rest)
    }

    fn flatten(self, parts: &[Formula]) -> Vec<&Formula> {
        let of_part = |part| match self.members(part) {
            [only] => vec![only],
            members => self.flatten(members),
        };
        parts.iter().flat_map(of_part).collect()
    }

    fn wrap(self, body: Formula) -> Formula {
        match self {
            Mode::All => Formula::Always(Box::new(body)),
            Mode::Any => Formula::Eventually(Box::new(body)),
        }
    }

    /// `[]body` or `<>body`, for a body in normal form.
    fn modal(self, body: Formula) -> Formula {
        if ignores_prefixes(&body) || self.body(&body).is_some() {
            return body;
        }
        if is_condition(&body) {
            return self.wrap(body);
        }
        if let members @ [_, _, ..] = self.members(&body) {
            let parts: Vec<Formula> = members.iter().map(|member| self.modal(member.clone())).collect();
            return self.junction(&parts);
        }
        // `[](f \/ g)` is `[]f \/ g` if `g` is true of all suffixes or of none.
        let (mut outside, inside): (Vec<Formula>, Vec<Formula>) =
            self.dual().members(&body).iter().cloned().partition(ignores_prefixes);
        if outside.is_empty() {
            return self.wrap(body);
        }
        outside.push(self.modal(self.dual().junction(&inside)));
        self.dual().junction(&outside)
    }
}

/// The normal form of the formula if `positive`, or else of its negation.
pub(super) fn normalize(formula: &Formula, positive: bool) -> Formula {
    let signed = |mode: Mode| if positive { mode } else { mode.dual() };
    let each = |members: &[Formula]| -> Vec<Formula> {
        members.iter().map(|member| normalize(member, positive)).collect()
    };
    match formula {
        Formula::Constant(value) => Formula::Constant(*value == positive),
        Formula::State(_) | Formula::Step(_) if positive => formula.clone(),
        Formula::State(_) | Formula::Step(_) => Formula::Not(Box::new(formula.clone())),
        Formula::Not(body) => normalize(body, !positive),
        Formula::And(members) => signed(Mode::All).junction(&each(members)),
        Formula::Or(members) => signed(Mode::Any).junction(&each(members)),
        Formula::Always(body) => signed(Mode::All).modal(normalize(body, positive)),
        Formula::Eventually(body) => signed(Mode::Any).modal(normalize(body, positive)),
    }
}

/// Whether the formula or one of its subformulas passes the test.
pub(super) fn any_part(formula: &Formula, test: &mut impl FnMut(&Formula) -> bool) -> bool {
    test(formula)
        || match formula {
            Formula::Constant(_) | Formula::State(_) | Formula::Step(_) => false,
            Formula::Not(body) | Formula::Always(body) | Formula::Eventually(body) => any_part(body, test),
            Formula::And(members) | Formula::Or(members) => members.iter().any(|part| any_part(part, test)),
        }
}

pub(super) fn is_condition(formula: &Formula) -> bool {
    !any_part(formula, &mut |part| matches!(part, Formula::Always(_) | Formula::Eventually(_)))
}

fn ignores_prefixes(formula: &Formula) -> bool {
    match formula {
        Formula::Constant(_) => true,
        Formula::State(_) | Formula::Step(_) | Formula::Not(_) => false,
        Formula::And(members) | Formula::Or(members) => members.iter().all(ignores_prefixes),
        Formula::Always(body) => matches!(**body, Formula::Eventually(_)),
        Formula::Eventually(body) => matches!(**body, Formula::Always(_)),
    }
}
