//! A disjunction of actions, behind a sieve.

use super::sieve::{Opening, Sieve};
use super::step::Step;
use crate::ir::{ActId, ActKind, Ir};
use crate::machine::Machine;
use crate::plan::Context;

pub(super) struct Choice {
    pub(super) sieve: Sieve,
    /// Each branch without the guards that the sieve covers, and with them.
    pub(super) branches: Vec<[Step; 2]>,
}

/// An action as a list of conjuncts, with the guards that it starts with. A guard that can hold
/// in several ways ends those.
fn conjuncts(ir: &Ir, root: ActId) -> (Vec<ActId>, Opening) {
    let (mut conjuncts, mut opening, mut pending) = (Vec::new(), Opening::default(), vec![root]);
    while let Some(id) = pending.pop() {
        match &ir[id].kind {
            ActKind::All(parts) => pending.extend(parts.iter().rev()),
            ActKind::Let(slots, body) => {
                opening.lazy_slots.extend(slots);
                pending.push(*body);
            }
            _ => conjuncts.push(id),
        }
    }
    for guard in conjuncts.iter().map_while(|&conjunct| ir[conjunct].guard) {
        opening.guards.push(guard.holds);
        if guard.ways.is_some() {
            break;
        }
    }
    (conjuncts, opening)
}

impl Machine {
    /// Each branch comes with the step that follows it.
    pub(super) fn choice(&mut self, branches: Vec<(ActId, Step)>, context: &Context) -> Choice {
        let program = std::sync::Arc::clone(&self.program);
        let is_whole =
            program.has_probes() || context.counts_ways && (program.settings.coverage || self.host.draws);
        let split = |&(act, _): &(ActId, Step)| {
            if is_whole { (vec![act], Opening::default()) } else { conjuncts(&program.ir, act) }
        };
        let (lists, openings): (Vec<_>, Vec<_>) = branches.iter().map(split).unzip();
        let sieve = self.sieve(&openings);
        let is_single =
            |&&conjunct: &&ActId| program.ir[conjunct].guard.is_some_and(|guard| guard.ways.is_none());
        let steps = |(index, (_, next)): (usize, (ActId, Step))| {
            let (guards, rest) = lists[index]
                .split_at(lists[index][..sieve.covered[index]].iter().take_while(is_single).count());
            let short = self.sequence_step(rest, context, next);
            let whole = self.sequence_step(guards, context, short.clone());
            [short, whole].map(|step| step.after_unsetting(&openings[index].lazy_slots))
        };
        Choice { branches: branches.into_iter().enumerate().map(steps).collect(), sieve }
    }

    /// A sieve on the first guard of each action alone, so that what it spares is easy to count.
    /// Gives the counters of coverage that an action passes on its way to that guard.
    pub(super) fn counting_sieve(&mut self, actions: &[ActId]) -> (Sieve, Vec<Vec<usize>>) {
        let ir = &self.program.ir;
        let first = |&act: &ActId| {
            let (conjuncts, mut opening) = conjuncts(ir, act);
            opening.guards.truncate(1);
            let is_list = |&act: &ActId| matches!(ir[act].kind, ActKind::All(_) | ActKind::Let(..));
            let path = std::iter::successors(Some(act), |outer| {
                ir[*outer].kind.children().first().copied().filter(|_| is_list(outer))
            });
            let path: Vec<ActId> = path.collect();
            if path.last() != conjuncts.first() {
                opening.guards.clear();
            }
            (opening, path.into_iter().filter_map(|act| ir[act].part).collect())
        };
        let (openings, counters): (Vec<_>, Vec<_>) = actions.iter().map(first).unzip();
        (self.sieve(&openings), counters)
    }

    pub(super) fn any_step(&mut self, parts: &[ActId], context: &Context, next: Step) -> Step {
        let Choice { sieve, branches } =
            self.choice(parts.iter().map(|&part| (part, next.clone())).collect(), context);
        Step::new(move |machine, then| {
            sieve.sift(machine, |machine, index, is_doubtful| {
                branches[index][usize::from(is_doubtful)].run(machine, then)
            })
        })
    }
}
