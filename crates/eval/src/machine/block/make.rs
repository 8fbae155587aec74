//! Making a set or a function in each lane.

use crate::machine::lanes::{LaneColumn, Lanes};
use crate::value::{EvalResult, Heap, PendingValues};

/// The parts of unfinished values take about this many words at most.
const MAX_WAITING_PARTS: usize = 1 << 14;

/// `draft` pushes the parts of a lane's value and adds its draft. It may read that lane of `out`.
#[inline(always)]
pub(super) fn make(
    heap: &mut Heap,
    lanes: Lanes,
    out: &LaneColumn,
    mut draft: impl FnMut(&mut Heap, usize, &mut PendingValues),
) -> EvalResult<()> {
    let (mut drafts, most) = (PendingValues::new(heap), heap.stack.len() + MAX_WAITING_PARTS);
    let (mut undrafted, mut unmade) = (lanes, lanes);
    while !undrafted.is_empty() {
        draft(heap, undrafted.take_first(), &mut drafts);
        if undrafted.is_empty() || heap.stack.len() > most {
            drafts.finish(heap, |value| out.set(unmade.take_first(), value))?;
        }
    }
    Ok(())
}
