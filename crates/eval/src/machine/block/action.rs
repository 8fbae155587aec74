//! Generating the code of actions for a block.

use std::cell::OnceCell;
use std::rc::Rc;

use super::BlockGenerator;
use super::action_code::{BlockActionCode, BlockContinuation};
use super::code::{BlockTest, BlockValueCode, single_values};
use super::limits::abandon_block;
use super::rounds::{BlockDomain, BlockRounds, choice_listing, loop_listing};
use super::slot::SlotColumn;
use crate::Value;
use crate::ir::{ActId, ActKind, Guard, Ir, NodeId, Slot};
use crate::machine::Machine;
use crate::machine::codegen::PRUNING_FUEL;
use crate::machine::lanes::{LaneColumn, Lanes, ScratchColumn};
use crate::machine::shortcut::ShortcutCode;
use crate::machine::stack::with_stack;
use crate::plan::{ActionContext, are_deferred};
use crate::value::EvalResult;

/// Whether there is code for blocks. Actions that enter themselves again, and `\cdot`, have none.
pub(super) fn has_code(ir: &Ir, root: ActId) -> bool {
    let mut pending = vec![root];
    while let Some(act) = pending.pop() {
        match &ir[act].kind {
            ActKind::Forall(..) if ir[act].guard.is_some() => {}
            ActKind::Forall(..) | ActKind::Call(..) | ActKind::Middle => return false,
            kind => pending.extend(kind.children()),
        }
    }
    true
}

fn tested(test: BlockTest, next: BlockActionCode) -> BlockActionCode {
    BlockActionCode::new(move |machine, lanes, then| {
        let holding = test.passing(machine, lanes)?;
        next.run(machine, holding, then)
    })
}

/// A guard that is tried ahead of its place. A lane in which it has no value passes.
fn early(guard: BlockTest) -> BlockTest {
    BlockTest::new(move |machine, lanes| {
        let mut attempt =
            |lanes: Lanes| machine.attempt(PRUNING_FUEL, |machine| guard.passing(machine, lanes));
        Ok(attempt(lanes)
            .unwrap_or_else(|| lanes.filter(|lane| attempt(Lanes::only(lane)) != Some(Lanes::NONE))))
    })
}

/// The lanes that a shortcut does not rule out.
fn may_hold(shortcut: BlockTest) -> BlockTest {
    let shortcut = ShortcutCode::new(shortcut);
    BlockTest::new(move |machine, lanes| {
        Ok(shortcut.attempt(machine, |machine, test| test.passing(machine, lanes))?.unwrap_or(lanes))
    })
}

/// `x' = e`: assigns if the slot is unset, and tests otherwise.
fn assignment(slot: Rc<SlotColumn>, values: BlockValueCode, next: BlockActionCode) -> BlockActionCode {
    BlockActionCode::new(move |machine, lanes, then| {
        let scratch = ScratchColumn::new();
        let values = values.get(machine, lanes, &scratch)?;
        if !slot.is_unset() {
            let equal =
                lanes.try_filter(|lane| machine.heap.equal(slot.column.get(lane), values.get(lane)))?;
            return next.run(machine, equal, then);
        }
        slot.bind(lanes).copy_all(values);
        let stopped = next.run(machine, lanes, then);
        slot.unset();
        stopped
    })
}

fn for_each(
    machine: &mut Machine,
    lanes: Lanes,
    (domain, slot): (&BlockDomain, &SlotColumn),
    listing: fn(&mut Machine, Value) -> EvalResult<Option<Value>>,
    body: &BlockActionCode,
    then: BlockContinuation<'_>,
) -> EvalResult<Lanes> {
    let (mut rounds, mut stopped) = (BlockRounds::new(), Lanes::NONE);
    rounds.start(machine, lanes, domain, u32::MAX, listing)?;
    if rounds.admitted != lanes {
        return Err(abandon_block(machine));
    }
    while let Some(lanes) = rounds.next(machine, lanes - stopped, slot)? {
        stopped |= body.run(machine, lanes, then)?;
    }
    Ok(stopped)
}

fn deferred_sequence(parts: Vec<ActId>, context: ActionContext, next: BlockActionCode) -> BlockActionCode {
    let code = OnceCell::new();
    BlockActionCode::new(move |machine, lanes, then| {
        code.get_or_init(|| machine.block_generator().block_sequence(&parts, &context, next.clone()))
            .run(machine, lanes, then)
    })
}

impl BlockGenerator<'_> {
    pub(super) fn enabled_test(&mut self, id: NodeId, act: ActId, slots: &[Slot]) -> BlockTest {
        if !has_code(&self.program.ir, act) {
            return single_values(id).into_test(true);
        }
        let (slots, search) =
            (self.slot_columns(slots), self.block_step(act, &ActionContext::default(), BlockActionCode::End));
        BlockTest::new(move |machine, lanes| {
            slots.iter().for_each(|slot| slot.unset());
            search.run(machine, lanes, &|_, lanes| Ok(lanes))
        })
    }

    pub(super) fn block_step(
        &mut self,
        id: ActId,
        context: &ActionContext,
        next: BlockActionCode,
    ) -> BlockActionCode {
        let count = |counter: Option<usize>, next: BlockActionCode| match counter {
            Some(counter) => BlockActionCode::new(move |machine, lanes, then| {
                machine.counts[counter] += lanes.len() as u64;
                next.run(machine, lanes, then)
            }),
            None => next,
        };
        let counter = self.program.ir[id].part.filter(|_| context.counts_ways);
        let next = count(counter.map(|counter| counter + 1), next);
        let step = with_stack(|| match self.program.guard_of(id) {
            Some(guard) => self.block_guard(guard, context, next),
            None => self.block_replay(id, context, next),
        });
        count(counter, step)
    }

    /// The step of an action without a cache.
    pub(super) fn direct_block_step(
        &mut self,
        id: ActId,
        context: &ActionContext,
        next: BlockActionCode,
    ) -> BlockActionCode {
        let branches = matches!(self.program.ir[id].kind, ActKind::Any(_) | ActKind::Exists(..));
        if !(branches && context.may_be_complete(self.program.layout)) {
            return self.structured_block_step(id, context, next);
        }
        let branches = self.structured_block_step(id, context, BlockActionCode::End);
        BlockActionCode::new(move |machine, lanes, then| {
            if !is_block_complete(machine) {
                return branches.run(machine, lanes, &|machine, lanes| next.run(machine, lanes, then));
            }
            let holding = branches.run(machine, lanes, &|_, lanes| Ok(lanes))?;
            next.run(machine, holding, then)
        })
    }

    fn block_guard(
        &mut self,
        guard: Guard,
        context: &ActionContext,
        next: BlockActionCode,
    ) -> BlockActionCode {
        let layout = self.program.layout;
        let Some(ways) = context.counted(guard, layout).ways else {
            return tested(self.test(guard.holds, None), next);
        };
        let once =
            context.may_be_complete(layout).then(|| tested(self.test(guard.holds, None), next.clone()));
        let ways = self.values(ways, None);
        BlockActionCode::new(move |machine, lanes, then| {
            if let Some(once) = once.as_ref().filter(|_| is_block_complete(machine)) {
                return once.run(machine, lanes, then);
            }
            let counts = LaneColumn::default();
            counts.copy_all(ways.get_in(machine, lanes, &counts)?);
            if !(lanes - counts.lanes_where(|count| count.as_small().is_some())).is_empty() {
                return Err(abandon_block(machine));
            }
            let (mut open, mut stopped, mut done) = (lanes, Lanes::NONE, Value::ZERO);
            loop {
                let unfinished =
                    counts.lanes_where(|count| count.bits().cast_signed() > done.bits().cast_signed());
                open = (open & unfinished) - stopped;
                if open.is_empty() {
                    return Ok(stopped);
                }
                stopped |= next.run(machine, open, then)?;
                done = done.plus(1);
            }
        })
    }

    fn structured_block_step(
        &mut self,
        id: ActId,
        context: &ActionContext,
        next: BlockActionCode,
    ) -> BlockActionCode {
        let program = self.program;
        match program.ir[id].kind {
            ActKind::Test(holds) => tested(self.test(holds, None), next),
            ActKind::Assign(slot, value) => {
                assignment(self.slot_column(slot), self.normal_values(value, None), next)
            }
            ActKind::AssignIn(slot, set) => self.block_choice(slot, set, next),
            ActKind::Keep(ref pairs) => self.block_keep(pairs, context, next),
            ActKind::All(ref parts) => match &parts[..] {
                [guard, rest @ ..]
                    if program.ir[*guard].guard.is_some() && are_deferred(&program.ir, rest) =>
                {
                    let rest = deferred_sequence(rest.to_vec(), context.after(&program.ir, *guard), next);
                    self.block_step(*guard, context, rest)
                }
                _ => self.block_sequence(parts, context, next),
            },
            ActKind::Any(ref parts) => {
                let branches: Vec<BlockActionCode> =
                    parts.iter().map(|&part| self.block_step(part, context, next.clone())).collect();
                BlockActionCode::new(move |machine, lanes, then| {
                    let run = |stopped, branch: &BlockActionCode| {
                        Ok(stopped | branch.run(machine, lanes - stopped, then)?)
                    };
                    branches.iter().try_fold(Lanes::NONE, run)
                })
            }
            ActKind::Exists(slot, set, body) => {
                let (domain, slot) = (self.domain_values(set), self.slot_column(slot));
                let body = self.block_step(body, &context.in_loop(), next);
                let written = BlockActionCode::new(move |machine, lanes, then| {
                    for_each(machine, lanes, (&domain, &slot), loop_listing, &body, then)
                });
                match program.shortcut(id) {
                    Some(shortcut) => tested(may_hold(self.test(shortcut.finds_witness, None)), written),
                    None => written,
                }
            }
            ActKind::If(condition, then, otherwise) => {
                let condition = self.test(condition, None);
                let [yes, no] =
                    [then, otherwise].map(|branch| self.block_step(branch, context, next.clone()));
                BlockActionCode::new(move |machine, lanes, then| {
                    let holding = condition.passing(machine, lanes)?;
                    Ok(yes.run(machine, holding, then)? | no.run(machine, lanes - holding, then)?)
                })
            }
            ActKind::Let(ref slots, body) => {
                let (slots, body) = (self.slot_columns(slots), self.block_step(body, context, next));
                BlockActionCode::new(move |machine, lanes, then| {
                    slots.iter().for_each(|slot| slot.unset());
                    body.run(machine, lanes, then)
                })
            }
            ActKind::Prune(guard) => tested(early(self.test(guard, None)), next),
            ActKind::Forall(..) | ActKind::Call(..) | ActKind::Middle => {
                BlockActionCode::new(|machine, _, _| Err(abandon_block(machine)))
            }
        }
    }

    fn block_sequence(
        &mut self,
        parts: &[ActId],
        context: &ActionContext,
        next: BlockActionCode,
    ) -> BlockActionCode {
        let parts = parts.iter().zip(context.along(&self.program.ir, parts));
        parts.rev().fold(next, |next, (&part, context)| self.block_step(part, &context, next))
    }

    /// `x' \in S`
    fn block_choice(&mut self, slot: Slot, set: NodeId, next: BlockActionCode) -> BlockActionCode {
        let (slot, domain, sets) = (self.slot_column(slot), self.domain_values(set), self.values(set, None));
        BlockActionCode::new(move |machine, lanes, then| {
            if slot.is_unset() {
                let stopped = for_each(machine, lanes, (&domain, &slot), choice_listing, &next, then);
                slot.unset();
                return stopped;
            }
            let scratch = ScratchColumn::new();
            let sets = sets.get(machine, lanes, &scratch)?;
            let members = lanes.try_filter(|lane| machine.contains(sets.get(lane), slot.column.get(lane)))?;
            next.run(machine, members, then)
        })
    }

    pub(super) fn block_keep(
        &mut self,
        pairs: &[(Slot, Slot)],
        context: &ActionContext,
        next: BlockActionCode,
    ) -> BlockActionCode {
        let (free, uncertain): (Vec<_>, Vec<_>) = pairs.iter().partition(|(slot, _)| context.is_free(*slot));
        if let Some(emit) = next.keeping(pairs).filter(|_| uncertain.is_empty()) {
            return emit;
        }
        let mut columns = |(slot, old): (Slot, Slot)| (self.slot_column(slot), self.slot_column(old));
        let next = uncertain
            .into_iter()
            .map(&mut columns)
            .fold(next, |next, (slot, old)| assignment(slot, BlockValueCode::Slot(old), next));
        let free: Vec<_> = free.into_iter().map(columns).collect();
        if free.is_empty() {
            return next;
        }
        BlockActionCode::new(move |machine, lanes, then| {
            free.iter().for_each(|(slot, old)| slot.keep(lanes, old));
            let stopped = next.run(machine, lanes, then);
            free.iter().for_each(|(slot, _)| slot.unset());
            stopped
        })
    }
}

fn is_block_complete(machine: &Machine) -> bool {
    machine.blocks.loaded.next.iter().all(|slot| !slot.is_unset())
}
