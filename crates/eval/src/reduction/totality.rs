//! The operators that cannot raise an error on operands of the shapes that they get.

use super::inference::Inference;
use super::roots::{bare, native_name};
use super::shape::kind::{BOOLEAN, FUNCTION, INTEGER, SEQUENCE, SET};
use crate::ir::{Binary, Ir, NodeId, Op, SlotKind};

/// A larger expression is not searched for a proof that it never fails.
const MAX_HEIGHT: u32 = 8;

/// Whether the node has a value whenever its operands have. Limits on sizes and numbers do not count.
pub(super) fn is_total(ir: &Ir, inference: &mut Inference<'_>, id: NodeId) -> bool {
    let operands: Vec<_> = ir[id].operands.iter().map(|&operand| inference.of_node(operand)).collect();
    let (heap, shapes) = (inference.heap, &mut inference.shapes);
    let have_kind = |kinds: u8| operands.iter().all(|&operand| shapes.is_only(operand, kinds));
    let first_has_kind = |kinds: u8| shapes.is_only(operands[0], kinds);
    let compared = match ir[id].op {
        Op::Let(_) | Op::Force(_) | Op::Use(_) | Op::Function(_) => return true,
        Op::Not | Op::And | Op::Or | Op::Binary(Binary::Equivalent) => return have_kind(BOOLEAN),
        Op::If => return first_has_kind(BOOLEAN),
        Op::Domain => return have_kind(SEQUENCE | FUNCTION),
        Op::Binary(Binary::Add | Binary::Subtract) => return have_kind(INTEGER),
        Op::Binary(Binary::Less | Binary::AtMost | Binary::Greater | Binary::AtLeast) => {
            return have_kind(INTEGER);
        }
        Op::Set => operands.clone(),
        Op::Binary(Binary::Equal | Binary::NotEqual) if !may_be_unlisted(ir, id) => operands.clone(),
        Op::Binary(Binary::Union) if have_kind(SET) => operands.clone(),
        Op::Binary(Binary::Intersection | Binary::Difference)
            if have_kind(SET) && !may_be_unlisted(ir, id) =>
        {
            operands.clone()
        }
        Op::Binary(Binary::In) if shapes.is_only(operands[1], SET) && !may_be_unlisted(ir, id) => {
            vec![operands[0], shapes.elements(operands[1])]
        }
        ref op => match native_name(op) {
            Some("Len" | "\\o") => return have_kind(SEQUENCE),
            Some("Append") => return first_has_kind(SEQUENCE),
            Some("Cardinality") => return have_kind(SET) && !may_be_unlisted(ir, id),
            Some(":>") => return true,
            Some("@@") if have_kind(SEQUENCE | FUNCTION) => {
                operands.iter().map(|&it| shapes.keys(it)).collect()
            }
            _ => return false,
        },
    };
    let compared = shapes.join_all(&compared);
    shapes.is_comparable(heap, compared)
}

/// Whether an operand may be a set that is only described. To go through one can fail.
fn may_be_unlisted(ir: &Ir, id: NodeId) -> bool {
    !ir[id].operands.iter().all(|&operand| ir.is_normal(operand))
}

/// Whether the node has a value in every state.
pub(super) fn never_fails(ir: &Ir, inference: &mut Inference<'_>, id: NodeId) -> bool {
    let node = &ir[bare(ir, id)];
    match node.op {
        Op::Constant(value) => !inference.heap.holds_symbolic(value),
        Op::Read(slot) => matches!(ir[slot], SlotKind::Current | SlotKind::Bound),
        Op::Binary(Binary::Add | Binary::Subtract) if ir.constant(node.operands[1]).is_none() => false,
        _ => {
            node.height <= MAX_HEIGHT
                && is_total(ir, inference, bare(ir, id))
                && node.operands.iter().all(|&operand| never_fails(ir, inference, operand))
        }
    }
}
