//! Whether a model looks at the run that checks it.

use rustc_hash::FxHashSet;

use crate::ir::{Binary, Effect, NodeId, Op};
use crate::machine::natives;
use crate::{Check, Program};

impl Program {
    /// Whether any part of the model, an assumption or a postcondition too, reads the counts of the
    /// search or the number of workers. Such a model was written for TLC's default of one worker.
    pub fn expects_one_worker(&self) -> bool {
        let (ir, heap, get) = (&self.ir, self.constants.lock(), natives::find("TLC", "TLCGet"));
        let text = |node: NodeId| ir.constant(node).and_then(|value| heap.text(value).ok());
        let key_of = |node: NodeId| match ir[node].op {
            Op::Native(native, _) if Some(native) == get => text(ir[node].operands[0]),
            _ => None,
        };
        let mut configurations = FxHashSet::default();
        for node in ir.node_ids() {
            match key_of(node) {
                Some("diameter" | "distinct" | "generated" | "queue" | "stats") => return true,
                Some("config") => drop(configurations.insert(node)),
                _ => {}
            }
        }
        // Any use of the configuration may read `worker`, unless it directly selects another field.
        let mut unused = configurations.clone();
        for node in ir.node_ids().take_while(|_| !configurations.is_empty()).map(|node| &ir[node]) {
            for operand in node.operands.iter().filter(|operand| configurations.contains(operand)) {
                let selects = matches!(node.op, Op::Binary(Binary::Index));
                if !selects || text(node.operands[1]).is_none_or(|field| field == "worker") {
                    return true;
                }
                unused.remove(operand);
            }
        }
        !unused.is_empty()
    }

    /// Whether one of these predicates reads the counts of the search or a register, and so may
    /// have another value each time that it is evaluated.
    pub fn changes_with_time(&self, check: Check) -> bool {
        let effects = [Effect::Statistics, Effect::Registers];
        self.predicates(check)
            .iter()
            .any(|predicate| self.ir.has_effect(&self.ir[predicate.node].inputs, &effects))
    }
}
