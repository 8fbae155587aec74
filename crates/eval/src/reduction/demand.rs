//! Demands: how much of a value matters.

use std::rc::Rc;

use itertools::Itertools;

use super::shape::is_field;
use crate::value::Value;

/// A demand that nests more deeply becomes one for everything, so that there are only finitely many.
const MAX_DEPTH: usize = 8;

/// Two values agree under a demand if they differ only in what it leaves out. A value of another
/// kind than the demand speaks of agrees only with itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Demand {
    #[default]
    Nothing,
    /// Each element of one set agrees with some element of the other.
    Elements(Rc<Demand>),
    /// The domains are equal, and the values agree.
    Values {
        /// Sorted, and each at least as much as `others`.
        fields: Rc<[(Value, Demand)]>,
        others: Rc<Demand>,
    },
    All,
}

impl Demand {
    pub(super) fn elements_with(element: Demand) -> Demand {
        match element != Demand::All && element.depth() < MAX_DEPTH {
            true => Demand::Elements(element.into()),
            false => Demand::All,
        }
    }

    /// The domain, and so much of the value at one key, or at all keys.
    pub(super) fn values_with(key: Option<Value>, value: Demand) -> Demand {
        let value = if value.depth() < MAX_DEPTH { value } else { Demand::All };
        match key.filter(|&key| is_field(key)) {
            Some(key) => Demand::values(vec![(key, value)], Demand::Nothing),
            None => Demand::values(Vec::new(), value),
        }
    }

    pub(super) fn domain() -> Demand {
        Demand::values_with(None, Demand::Nothing)
    }

    pub(super) fn values(mut fields: Vec<(Value, Demand)>, others: Demand) -> Demand {
        fields.retain(|field| field.1 != others);
        match others {
            Demand::All => Demand::All,
            _ => Demand::Values { fields: fields.into(), others: others.into() },
        }
    }

    fn depth(&self) -> usize {
        match self {
            Demand::Nothing | Demand::All => 0,
            Demand::Elements(element) => 1 + element.depth(),
            Demand::Values { fields, others } => {
                1 + fields.iter().map(|field| field.1.depth()).fold(others.depth(), usize::max)
            }
        }
    }

    /// What matters of each element of a set.
    pub(super) fn element(&self) -> Demand {
        match self {
            Demand::Nothing => Demand::Nothing,
            Demand::Elements(element) => Demand::clone(element),
            Demand::Values { .. } | Demand::All => Demand::All,
        }
    }

    /// What matters of a function's value at a key, which need not be known.
    pub(super) fn at(&self, key: Option<Value>) -> Demand {
        match self {
            Demand::Nothing => Demand::Nothing,
            Demand::Values { fields, others } => {
                let fields = fields.iter().filter(|field| key.is_none_or(|key| key == field.0));
                fields.fold(Demand::clone(others), |all, field| all.join(&field.1))
            }
            Demand::Elements(_) | Demand::All => Demand::All,
        }
    }

    /// All that matters to one of the two.
    pub(super) fn join(&self, other: &Demand) -> Demand {
        match (self, other) {
            (Demand::Nothing, only) | (only, Demand::Nothing) => only.clone(),
            (Demand::Elements(a), Demand::Elements(b)) => Demand::elements_with(a.join(b)),
            (Demand::Values { fields: a, others }, Demand::Values { fields: b, others: more }) => {
                let keys =
                    a.iter().chain(b.iter()).map(|field| field.0).sorted_by_key(|key| key.bits()).dedup();
                let fields = keys.map(|key| (key, self.at(Some(key)).join(&other.at(Some(key)))));
                Demand::values(fields.collect(), others.join(more))
            }
            _ => Demand::All,
        }
    }
}
