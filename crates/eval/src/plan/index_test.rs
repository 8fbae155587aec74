//! The first test of a quantifier over indexes, if it depends on nothing but the index and the state.

use super::key::key_of;
use super::signature::{ExpressionSignature, signature};
use crate::Value;
use crate::ir::{Binary, InputPath, Ir, NodeId, Op, Slot, SlotKind};

/// The test is evaluated at more indexes than the quantifier needs, so it must be cheap.
const MAX_COST: u32 = 200;

/// Equal for tests that have the same truth at the same index. The index is missing among the inputs.
pub(crate) type IndexTestIdentity = (ExpressionSignature, Vec<Option<InputPath>>);

pub(crate) struct IndexTest {
    pub(crate) node: NodeId,
    /// Its truth at every index that the quantifier looks for.
    pub(crate) truth: bool,
    pub(crate) is_whole_body: bool,
    pub(crate) lazy_slots: Vec<Slot>,
    pub(crate) identity: IndexTestIdentity,
}

impl IndexTest {
    /// The loop binds `slot`, and looks for an element at which the truth of `body` is `wanted`.
    pub(crate) fn of(
        ir: &Ir,
        (slot, domain): (Slot, NodeId),
        (body, wanted): (NodeId, bool),
    ) -> Option<IndexTest> {
        matches!(ir[ir.unwrapped(domain)].op, Op::Binary(Binary::Interval) | Op::Domain).then_some(())?;
        let (mut node, mut truth, mut is_whole_body, mut lazy_slots) = (body, wanted, true, Vec::new());
        loop {
            match (&ir[node].op, truth) {
                (Op::Not, _) => truth = !truth,
                (Op::Let(slots), _) => lazy_slots.extend(slots),
                (Op::And, true) | (Op::Or, false) => is_whole_body = false,
                (Op::If, false) if ir.constant(ir[node].operands[2]) == Some(Value::TRUE) => {
                    (truth, is_whole_body) = (true, false);
                }
                _ => break,
            }
            node = *ir[node].operands.first()?;
        }
        let key = key_of(ir, &ir[node].inputs).filter(|_| ir[node].cost <= MAX_COST)?;
        let is_index = |input: &InputPath| input.slot == slot && input.path.is_empty();
        let is_plain = key.iter().all(|input| is_index(input) || ir[input.slot] == SlotKind::Current);
        let (signature, words) =
            signature(ir, node, &key).filter(|_| is_plain && key.iter().any(is_index))?;
        let identity =
            (signature, words.into_iter().map(|word| Some(word).filter(|it| !is_index(it))).collect());
        Some(IndexTest { node, truth, is_whole_body, lazy_slots, identity })
    }
}
