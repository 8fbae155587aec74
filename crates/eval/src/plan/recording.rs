//! Which branching actions have their steps recorded, and under what key.

use super::context::ActionContext;
use super::key::{MAX_KEY, key_of, pays};
use crate::ir::{Act, ActKind, InputPath, Ir, Slot};

/// How to record and replay one action.
pub(crate) struct ReplayPlan {
    pub(crate) key: Vec<InputPath>,
    /// The slots whose values make up a recorded step.
    pub(crate) outputs: Vec<Slot>,
    /// The slots that every step keeps, with the slots of their old values.
    pub(crate) kept: Vec<(Slot, Slot)>,
}

impl ReplayPlan {
    pub(crate) fn of(ir: &Ir, act: &Act, context: &ActionContext) -> Option<ReplayPlan> {
        let branches = matches!(
            act.kind,
            ActKind::Any(_) | ActKind::Exists(..) | ActKind::Forall(..) | ActKind::Call(..)
        );
        if !branches || !context.replays || context.may != context.must {
            return None;
        }
        let is_new = |slot: &Slot| !context.must.contains(slot);
        let kept: Vec<(Slot, Slot)> = act.only_kept(ir).into_iter().filter(|pair| is_new(&pair.0)).collect();
        let outputs = act
            .may
            .iter()
            .copied()
            .filter(|slot| is_new(slot) && kept.iter().all(|pair| pair.0 != *slot))
            .collect();

        let mut key = key_of(ir, &act.inputs)?;
        key.retain(|input| !(is_new(&input.slot) && act.may.contains(&input.slot)));
        let copied = act.kept.iter().filter(|pair| !kept.contains(pair)).map(|pair| pair.1);
        for slot in copied.chain(act.may.intersection(&context.must).copied()) {
            key.retain(|input| input.slot != slot);
            key.push(InputPath { slot, path: Default::default() });
        }
        key.sort_by_key(|input| input.slot);
        let is_worthwhile =
            key.len() <= MAX_KEY && pays(&key, act.cost / 2) && context.key.as_ref() != Some(&key);
        is_worthwhile.then_some(ReplayPlan { key, outputs, kept })
    }
}
