//! Giving a counter to each conjunct and branch of the actions.

use super::Compiler;
use crate::ir::{ActId, ActKind, Ir};
use crate::program::{ActionPart, Program};

impl Compiler<'_> {
    pub(super) fn number_parts(&mut self) {
        let Program { ir, settings, actions, places, init, init_place, counters, .. } = self.program();
        if !settings.coverage {
            return;
        }
        for action in actions.iter() {
            number(ir, action.act, &mut places[action.place].parts, counters);
        }
        if let Some((init, place)) = init.as_ref().zip(init_place.as_mut()) {
            number(ir, init.rest, &mut place.parts, counters);
        }
    }
}

/// The instances of an action, and the rounds of an unrolled quantifier, share their counters.
fn number(ir: &mut Ir, root: ActId, parts: &mut Vec<ActionPart>, counters: &mut usize) {
    let mut pending = vec![(root, 0, None)];
    while let Some((id, nesting, outer)) = pending.pop() {
        let act = &ir[id];
        if matches!(act.kind, ActKind::Prune(_)) {
            continue;
        }
        let span = act.span;
        let is_list = matches!(act.kind, ActKind::All(_) | ActKind::Let(..));
        // A branch counts as a whole, but a list of conjuncts in a list adds nothing.
        let counts = outer.is_none_or(|(_, outer_span)| outer_span != span)
            && (!is_list || outer.is_some_and(|(branches, _)| branches));
        if is_list || act.guard.is_none() {
            let inner = if counts {
                Some((!is_list, span))
            } else {
                outer.map(|(branches, span)| (branches && !is_list, span))
            };
            pending.extend(
                act.kind
                    .children()
                    .into_iter()
                    .rev()
                    .map(|child| (child, nesting + usize::from(counts), inner)),
            );
        }
        if counts {
            let known = parts.iter().find(|part| part.span == span && part.nesting == nesting);
            ir[id].part = Some(known.map(|part| part.counter).unwrap_or_else(|| {
                parts.push(ActionPart { span, nesting, counter: *counters });
                *counters += 2;
                *counters - 2
            }));
        }
    }
}
