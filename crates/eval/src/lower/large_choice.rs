//! Cutting the initial states into parts at a large set that is not among the leading choices.
//!
//! A machine drops its values only between parts, so one part must not have too many states.

use super::Compiler;
use super::site::Site;
use crate::Value;
use crate::ir::{ActId, ActKind, Binary, Slot, SlotSet};

/// The numbers of all parts together must fit in 64 bits.
pub(super) const MAX_CHOICES: u64 = 1 << 48;

/// The values of fewer states than this take little room.
const MIN_HOISTED: u64 = 1 << 17;

impl Compiler<'_> {
    /// `conjuncts` start with one for each of `choices`. If only equations stand between those and a
    /// conjunct that goes through a large constant set, this makes it one more choice.
    pub(super) fn hoist_large_choice(
        &mut self,
        site: Site,
        choices: &mut Vec<(Slot, Value, u64)>,
        conjuncts: &mut Vec<ActId>,
    ) -> Option<()> {
        let ir = self.ir();
        let is_equation =
            |&act: &ActId| matches!(ir[act].kind, ActKind::Assign(..)) && ir.is_pure(&ir[act].inputs);
        let place = choices.len() + conjuncts[choices.len()..].iter().position(|act| !is_equation(act))?;
        let (earlier, chosen) = (&conjuncts[..place], &ir[conjuncts[place]]);
        let mentions = |&act: &ActId| &ir[act].may | &ir.slots_read(&ir[act].inputs);
        // With nothing left to assign, the conjunct would be a test.
        if chosen.may.is_subset(&earlier.iter().flat_map(mentions).collect::<SlotSet>()) {
            return None;
        }
        let (slot, domain, body) = match chosen.kind {
            ActKind::AssignIn(slot, domain) => (slot, domain, None),
            ActKind::Exists(slot, domain, body) => (slot, domain, Some(body)),
            _ => return None,
        };
        let set = ir.constant(domain)?;
        let (source, size) = self
            .evaluator
            .large_source(set)
            .filter(|source| (MIN_HOISTED..MAX_CHOICES).contains(&source.1))?;
        let membership = (source != set).then(|| {
            let element = self.read(site, slot);
            let test = self.binary(site, Binary::In, element, domain);
            self.act(site, ActKind::Test(test))
        });
        let hoisted = conjuncts[place];
        conjuncts.splice(place..=place, membership.into_iter().chain(body));
        conjuncts.insert(choices.len(), hoisted);
        choices.push((slot, source, size));
        Some(())
    }
}
