//! From the step that adds a member to a set, a bag or a queue, to the step that takes it.

use std::collections::{HashMap, HashSet, VecDeque};

use tlacheck_eval::{Change, ChangeKind, Datum, Member, Path};

use super::steps::Step;

/// A count that changes by more than this is no count of messages.
const MAX_COPIES: i64 = 16;

pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) message: Datum,
    /// Otherwise the step has it as an argument or a choice, and leaves it where it is.
    pub(super) is_taken: bool,
}

/// A message with its place, and how many copies of it a step adds. A negative number takes them.
struct Transfer {
    place: Path,
    message: Datum,
    copies: i64,
}

pub(super) fn arrows(steps: &[Step<'_>]) -> Vec<Arrow> {
    let containers = Containers::of(steps);
    // For each message, its places and the steps that put it there, oldest first.
    let mut waiting: HashMap<Datum, VecDeque<(Path, usize)>> = HashMap::new();
    let mut arrows = Vec::new();
    for (to, step) in steps.iter().enumerate() {
        let first = arrows.len();
        let transfers = containers.transfers(step);
        for Transfer { place, message, copies } in transfers.iter().filter(|transfer| transfer.copies < 0) {
            let Some(senders) = waiting.get_mut(message) else { continue };
            for _ in *copies..0 {
                let oldest =
                    senders.iter().position(|(other, _)| other == place).and_then(|at| senders.remove(at));
                arrows.extend(oldest.map(|(_, from)| Arrow {
                    from,
                    to,
                    message: message.clone(),
                    is_taken: true,
                }));
            }
        }
        for message in step.arguments().chain(step.chosen()).filter(|value| value.entries().is_some()) {
            if arrows[first..].iter().all(|arrow| arrow.message != *message)
                && let Some(&(_, from)) = waiting.get(message).and_then(VecDeque::front)
            {
                arrows.push(Arrow { from, to, message: message.clone(), is_taken: false });
            }
        }
        for Transfer { place, message, copies } in transfers {
            waiting.entry(message).or_default().extend((0..copies).map(|_| (place.clone(), to)));
        }
    }
    arrows
}

/// The places that the trace shows to be bags or queues, since they gain or lose members.
struct Containers<'a> {
    bags: HashSet<&'a Path>,
    queues: HashSet<&'a Path>,
}

impl<'a> Containers<'a> {
    fn of(steps: &'a [Step<'_>]) -> Self {
        let mut containers = Containers { bags: HashSet::new(), queues: HashSet::new() };
        for Change { path, kind } in steps.iter().flat_map(|step| &step.changes) {
            let (ChangeKind::Added(member) | ChangeKind::Removed(member)) = kind else { continue };
            match member {
                Member::Entry { value: Datum::Integer(_), .. } => containers.bags.insert(path),
                Member::Item { .. } => containers.queues.insert(path),
                _ => continue,
            };
        }
        containers
    }

    fn transfers(&self, step: &Step<'_>) -> Vec<Transfer> {
        let mut transfers = Vec::from_iter(step.changes.iter().filter_map(|change| self.transfer(change)));
        let inside = step.changes.iter().flat_map(|Change { path, .. }| {
            (0..path.keys.len())
                .map(|depth| Path { variable: path.variable.clone(), keys: path.keys[..depth].to_vec() })
        });
        let mut seen = HashSet::new();
        for queue in inside.filter(|path| self.queues.contains(path) && seen.insert(path.clone())) {
            transfers.extend(rotation(queue, step).into_iter().flatten());
        }
        transfers
    }

    fn transfer(&self, Change { path, kind }: &Change) -> Option<Transfer> {
        let count = |member: &Member| match member {
            Member::Entry { value: Datum::Integer(count), .. } => *count,
            _ => 1,
        };
        let (place, message, copies) = match kind {
            ChangeKind::Added(member) => (path.clone(), member.content(), count(member)),
            ChangeKind::Removed(member) => (path.clone(), member.content(), count(member).checked_neg()?),
            ChangeKind::Replaced { old: Datum::Integer(old), new: Datum::Integer(new) } => {
                let (key, keys) = path.keys.split_last()?;
                let bag = Path { variable: path.variable.clone(), keys: keys.to_vec() };
                // A bag may keep its keys when their counts are zero.
                let is_bag = self.bags.contains(&bag) || matches!(key, Datum::Record(_));
                (is_bag.then_some(bag)?, key, new.checked_sub(*old)?)
            }
            ChangeKind::Replaced { .. } => return None,
        };
        (-MAX_COPIES..=MAX_COPIES).contains(&copies).then(|| Transfer {
            place,
            message: message.clone(),
            copies,
        })
    }
}

/// When a step takes the head of a short queue and appends an item, its changes say that each item is replaced.
fn rotation(queue: Path, step: &Step<'_>) -> Option<[Transfer; 2]> {
    let (Datum::Tuple(old), Datum::Tuple(new)) = (queue.value_in(step.before)?, queue.value_in(step.after)?)
    else {
        return None;
    };
    let ((taken, rest), (added, start)) = (old.split_first()?, new.split_last()?);
    let transfer =
        |message: &Datum, copies| Transfer { place: queue.clone(), message: message.clone(), copies };
    (rest == start).then(|| [transfer(taken, -1), transfer(added, 1)])
}
