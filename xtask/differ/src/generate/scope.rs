//! What an expression may use at its place in a spec.

use crate::types::{Type, Variables};

/// How an expression may prime.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Primes {
    #[default]
    Never,
    /// Only variables, and through operators that the configuration replaces. The language forbids a
    /// recursive operator to prime its parameter in the text.
    Hidden,
    Freely,
}

/// What an expression may read.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Access {
    pub(super) current: Variables,
    /// The variables that have their next values by now.
    pub(super) next: Variables,
    pub(super) primes: Primes,
}

impl Access {
    pub(super) fn state(current: Variables) -> Access {
        Access { current, ..Access::default() }
    }

    fn is_within(self, other: Access) -> bool {
        self.current.is_within(other.current)
            && self.next.is_within(other.next)
            && self.primes <= other.primes
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Parameter {
    Value(Type),
    /// An operator from the first type to the second.
    Operator(Type, Type),
}

/// A variable, a bound name, a parameter or a definition.
#[derive(Clone, Debug)]
pub(super) struct Item {
    /// The template of a use, with a hole for each parameter.
    pub(super) call: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) result: Type,
    pub(super) access: Access,
}

impl Item {
    /// A name without parameters that reads no variable by itself.
    pub(super) fn value(name: &str, ty: &Type) -> Item {
        Item { call: name.to_owned(), parameters: Vec::new(), result: ty.clone(), access: Access::default() }
    }

    /// Its name, if it can be passed as an operator from `from` to `to`.
    pub(super) fn as_operator(&self, from: &Type, to: &Type) -> Option<&str> {
        let fits = self.parameters == [Parameter::Value(from.clone())] && self.result == *to;
        self.call.strip_suffix("($0)").filter(|name| fits && !name.contains('('))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scope {
    pub(super) items: Vec<Item>,
    pub(super) access: Access,
    /// Whether `ENABLED` may stand here: nothing around it primes it, and no parameter hides a prime.
    pub(super) allows_enabled: bool,
}

impl Scope {
    pub(super) fn usable(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| item.access.is_within(self.access))
    }

    pub(super) fn with(&self, items: impl IntoIterator<Item = Item>) -> Scope {
        let mut scope = self.clone();
        for item in items {
            scope.items.retain(|old| old.call != item.call);
            scope.items.push(item);
        }
        scope
    }

    /// For the body of a definition, which may be used under a prime.
    pub(super) fn restricted(&self, access: Access) -> Scope {
        let items = self.items.iter().filter(|item| item.call != "@").cloned().collect();
        Scope { items, access, allows_enabled: false }
    }

    pub(super) fn unprimed(&self) -> Scope {
        self.restricted(Access::state(self.access.current))
    }

    /// For an expression that may be evaluated both with a prime and without.
    pub(super) fn primable(&self) -> Scope {
        self.restricted(Access::state(self.access.current.common(self.access.next)))
    }

    /// For what follows an action that gives these variables their next values.
    pub(super) fn after(&self, assigned: Variables) -> Scope {
        Scope { access: Access { next: self.access.next.with(assigned), ..self.access }, ..self.clone() }
    }

    /// For an action of its own, in which no variable has a next value yet.
    pub(super) fn new_step(&self) -> Scope {
        self.restricted(Access { primes: Primes::Freely, ..Access::state(self.access.current) })
    }
}
