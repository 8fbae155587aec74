//! From a lasso to the behavior that is shown for it.

use tlacheck_eval::Program;

use crate::event::Ending;
use crate::liveness::Lasso;
use crate::trace::BehaviorState;

/// `step` gives the state that the step from a position reaches, or `None` if it stutters.
/// Stuttering steps are left out, since no formula can tell.
pub(crate) fn unfold(
    program: &Program,
    lasso: &Lasso,
    first: BehaviorState,
    step: impl Fn(usize) -> Option<BehaviorState>,
) -> (Vec<BehaviorState>, Ending) {
    let mut behavior = vec![first];
    behavior.extend((0..lasso.loop_start).filter_map(&step));
    let index = behavior.len() - 1;
    let mut cycle: Vec<BehaviorState> = (lasso.loop_start..lasso.positions.len()).filter_map(step).collect();
    let ending = match cycle.pop().and_then(|closing| closing.action) {
        Some(action) => Ending::BackTo { index, action: program.actions[action].label.clone() },
        None => Ending::Stuttering,
    };
    behavior.extend(cycle);
    (behavior, ending)
}
