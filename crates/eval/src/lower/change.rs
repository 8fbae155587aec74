//! The condition of `<<A>>_v` that `v` changes, where `ENABLED` may leave a variable free.

use tlacheck_semantic::ExprId;
use tlacheck_syntax::Diagnostic;

use super::Compiler;
use super::mode::StateSlotsId;
use super::site::Site;
use super::state::StateField;
use crate::Value;
use crate::ir::{ActId, ActKind, Binary, Inputs, Ir, NodeId, Op, Slot, SlotKind};
use crate::machine::with_stack;

/// An `ENABLED` whose action is being lowered.
pub(super) struct OpenSearch {
    pub(super) state: StateSlotsId,
    pub(super) conditions: Vec<FinalCondition>,
}

/// A test at the end of a search, for the steps that have set the flag.
pub(super) struct FinalCondition {
    pub(super) flag: Slot,
    pub(super) holds: NodeId,
}

impl Compiler<'_> {
    /// The part of `<<A>>_subscript` that follows `A`. Under `ENABLED` a variable without a value
    /// can still change, unless a later conjunct keeps it. So that is tested at the end.
    pub(super) fn change(&mut self, site: Site, subscript: ExprId) -> ActId {
        let Some(state) =
            self.searches.last().map(|search| search.state).filter(|&it| self.mode.next == Some(it))
        else {
            let changed = self.changed(site, subscript);
            return self.act(site, ActKind::Test(changed));
        };
        let (variables, others): (Vec<_>, Vec<_>) =
            self.components(site, subscript).into_iter().partition(|&(_, new)| self.target(new).is_some());
        let (variables, others) = (self.any_change(site, &variables), self.any_change(site, &others));
        let flag = self.hidden_slot(state, StateField::Flag(variables));
        let raised = self.constant(site, Value::TRUE);
        let is_unset = self.may_change(site, flag, raised);
        let holds = self.any_of(site, [is_unset, variables]);
        if let Some(search) = self.searches.last_mut() {
            search.conditions.push(FinalCondition { flag, holds });
        }
        let by_variable =
            [ActKind::Test(variables), ActKind::Assign(flag, raised)].map(|it| self.act(site, it));
        let ways = vec![self.conjunction(site, by_variable.into()), self.act(site, ActKind::Test(others))];
        self.act(site, ActKind::Any(ways))
    }

    /// Whether one of the components, each now and in the next state, differs or is free to.
    pub(super) fn any_change(&mut self, site: Site, components: &[(NodeId, NodeId)]) -> NodeId {
        let change = |&(old, new): &(NodeId, NodeId)| match self.target(new) {
            Some(slot) => self.may_change(site, slot, old),
            None => {
                let same = self.binary(site, Binary::Same, new, old);
                self.negation(site, same)
            }
        };
        let changes: Vec<NodeId> = components.iter().map(change).collect();
        self.any_of(site, changes)
    }

    fn may_change(&mut self, site: Site, slot: Slot, old: NodeId) -> NodeId {
        let new = Inputs::of(self.ir_mut().whole(slot));
        self.node_reading(site, Op::MayChange(slot), &[old], new)
    }

    /// Warns if `act`, the action of the fairness condition at `site`, leaves a variable of the
    /// subscript free. The action then counts as enabled where no step of the model can take it.
    pub(super) fn warn_of_free_variables(&mut self, site: Site, act: ActId, subscript: &[(NodeId, NodeId)]) {
        let (ir, span) = (self.ir(), self.model[site.expr].span);
        let free =
            subscript.iter().filter_map(|&(_, new)| self.target(new)).filter(|&it| leaves_free(ir, act, it));
        let name = |slot: Slot| match &ir[slot] {
            SlotKind::Assignable(name) => Some(name.as_str()),
            _ => None,
        };
        let names: Vec<&str> = free.filter_map(name).collect();
        let (list, tuple) = match names[..] {
            [] => return,
            [only] => (only.to_owned(), only.to_owned()),
            _ => (names.join(", "), format!("<<{}>>", names.join(", "))),
        };
        let warning = Diagnostic::warning(format!(
            "The action of this fairness condition leaves {list} free. It counts as enabled wherever {list} could \
             change, even if the next-state relation has no such step. So a property may hold only because no \
             behavior is fair."
        ));
        let remedy = format!("Add UNCHANGED {tuple} to the action, or take {list} out of the subscript.");
        if self.warned.insert(site.expr) {
            self.program().warnings.push(warning.at(span).help(remedy));
        }
    }
}

/// Whether some branch of `root` surely gives `slot` no value.
fn leaves_free(ir: &Ir, root: ActId, slot: Slot) -> bool {
    let act = &ir[root];
    let is_free = |part: ActId| with_stack(|| leaves_free(ir, part, slot));
    match &act.kind {
        _ if act.must.contains(&slot) || ir.is_impossible(root) => false,
        ActKind::Any(_) | ActKind::If(..) => act.kind.children().into_iter().any(is_free),
        ActKind::All(_) | ActKind::Exists(..) | ActKind::Let(..) => {
            act.kind.children().into_iter().all(is_free)
        }
        _ => !act.may.contains(&slot),
    }
}
