//! Telling when two expressions are the same function of their keys, so that they can share a cache.
//!
//! Inlining and unrolling make many such: `Last(log[1])` and `Last(log[2])`, for example.

use crate::Value;
use crate::ir::{Binary, InputPath, Ir, Loop, NodeId, Op, Slot};

/// A larger expression has a cache of its own.
const MAX_TOKENS: usize = 600;

/// An expression in prefix order, with slots numbered as they are met.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct ExpressionSignature(Vec<SignatureToken>);

#[derive(PartialEq, Eq, Hash)]
enum SignatureToken {
    KeyWord(usize),
    /// A function whose domain is this word of the key.
    DomainWord(usize),
    Bound(usize),
    Value(Value),
    Binary(Binary),
    Loop(Loop),
    Number(usize),
    /// The kind of an operator and the number of its operands.
    Operator(std::mem::Discriminant<Op>, usize),
}

fn number<T: PartialEq>(met: &mut Vec<T>, item: T) -> usize {
    met.iter().position(|known| *known == item).unwrap_or_else(|| {
        met.push(item);
        met.len() - 1
    })
}

/// The signature of `root`, and its key in the order in which the signature numbers the words.
pub(super) fn signature(
    ir: &Ir,
    root: NodeId,
    key: &[InputPath],
) -> Option<(ExpressionSignature, Vec<InputPath>)> {
    let (mut tokens, mut pending) = (Vec::new(), vec![root]);
    let (mut words, mut bound): (Vec<InputPath>, Vec<Slot>) = Default::default();
    while let Some(id) = pending.pop() {
        let node = &ir[ir.unwrapped(id)];
        if let Some(input) = ir.input_of(node).filter(|input| key.contains(input)) {
            tokens.push(SignatureToken::KeyWord(number(&mut words, input.clone())));
            continue;
        }
        tokens.push(SignatureToken::Operator(std::mem::discriminant(&node.op), node.operands.len()));
        match node.op {
            Op::Constant(value) | Op::Function(value) | Op::Product(value) => {
                tokens.push(SignatureToken::Value(value))
            }
            Op::Read(slot) => {
                tokens.push(SignatureToken::Bound(bound.iter().position(|&known| known == slot)?))
            }
            Op::Binary(op) => tokens.push(SignatureToken::Binary(op)),
            Op::Loop(kind, _) => tokens.push(SignatureToken::Loop(kind)),
            Op::Component { index, count } => tokens.extend([index, count].map(SignatureToken::Number)),
            Op::Native(native, _) => {
                tokens.push(SignatureToken::Number(native));
                if let Some(domain) = ir.measured_input(node).filter(|input| key.contains(input)) {
                    tokens.push(SignatureToken::DomainWord(number(&mut words, domain)));
                    continue;
                }
            }
            // These read slots that are not among their operands.
            Op::Given(_)
            | Op::Unchanged(_)
            | Op::Call(_)
            | Op::Enabled(..)
            | Op::MayChange(_)
            | Op::IsComplete => {
                return None;
            }
            Op::Fail(_) | Op::Let(_) | Op::Force(_) | Op::Use(_) | Op::Apply(_) | Op::Except(_) => {}
            Op::Not | Op::And | Op::Or | Op::If | Op::Domain | Op::Set | Op::Count | Op::Sum | Op::Times => {}
        }
        tokens.extend(
            node.op.bound_slots().into_iter().map(|slot| SignatureToken::Bound(number(&mut bound, slot))),
        );
        pending.extend(node.operands.iter().rev());
        if tokens.len() > MAX_TOKENS {
            return None;
        }
    }
    (words.len() == key.len()).then_some((ExpressionSignature(tokens), words))
}
