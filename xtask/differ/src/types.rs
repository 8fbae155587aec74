//! The types of a random spec's expressions.

/// A set of a spec's variables, by their numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variables(u8);

impl Variables {
    pub(crate) const NONE: Variables = Variables(0);

    pub(crate) fn only(variable: usize) -> Variables {
        Variables(1 << variable)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (0..u8::BITS as usize).filter(move |&variable| Variables::only(variable).is_within(self))
    }

    pub(crate) fn is_within(self, other: Variables) -> bool {
        self.0 & !other.0 == 0
    }

    pub(crate) fn with(self, other: Variables) -> Variables {
        Variables(self.0 | other.0)
    }

    pub(crate) fn without(self, other: Variables) -> Variables {
        Variables(self.0 & !other.0)
    }

    pub(crate) fn common(self, other: Variables) -> Variables {
        Variables(self.0 & other.0)
    }
}

impl FromIterator<usize> for Variables {
    fn from_iter<I: IntoIterator<Item = usize>>(variables: I) -> Variables {
        variables.into_iter().map(Variables::only).fold(Variables::NONE, Variables::with)
    }
}

pub(crate) fn variable_name(variable: usize) -> String {
    format!("v{variable}")
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Bool,
    Int,
    /// One of the literals in `Words`. Strings made during a run have another order than in TLC.
    Word,
    /// A model value in `Nodes`.
    Node,
    /// `[num |-> Int, tag |-> Word]`
    Record,
    Pair(Box<Type>, Box<Type>),
    Set(Box<Type>),
    Seq(Box<Type>),
    /// A function on all of `Nodes`.
    ByNode(Box<Type>),
    /// A function on `0..1`, which is no sequence.
    ByBit(Box<Type>),
    /// A part of the initial predicate that gives this variable its value.
    Initial(usize),
    /// An action that gives these variables their next values.
    Action(Variables),
    Temporal,
    /// Text that has no value, or that a shrinker must leave in place.
    Syntax,
}

impl Type {
    pub(crate) fn set(&self) -> Type {
        Type::Set(Box::new(self.clone()))
    }

    pub(crate) fn seq(&self) -> Type {
        Type::Seq(Box::new(self.clone()))
    }

    pub(crate) fn by_node(&self) -> Type {
        Type::ByNode(Box::new(self.clone()))
    }

    pub(crate) fn by_bit(&self) -> Type {
        Type::ByBit(Box::new(self.clone()))
    }

    pub(crate) fn pair(&self, second: &Type) -> Type {
        Type::Pair(Box::new(self.clone()), Box::new(second.clone()))
    }

    pub(crate) fn has_nodes(&self) -> bool {
        match self {
            Type::Node | Type::ByNode(_) => true,
            Type::Pair(first, second) => first.has_nodes() || second.has_nodes(),
            Type::Set(inner) | Type::Seq(inner) | Type::ByBit(inner) => inner.has_nodes(),
            _ => false,
        }
    }

    /// How many types lie inside one another.
    pub(crate) fn nesting(&self) -> usize {
        match self {
            Type::Pair(first, second) => 1 + first.nesting().max(second.nesting()),
            Type::Set(inner) | Type::Seq(inner) | Type::ByNode(inner) | Type::ByBit(inner) => {
                1 + inner.nesting()
            }
            _ => 0,
        }
    }

    /// The finite set of values that a variable of this type may hold.
    pub(crate) fn domain(&self) -> String {
        match self {
            Type::Bool => "BOOLEAN".to_owned(),
            Type::Int => "(0..2)".to_owned(),
            Type::Word => "Words".to_owned(),
            Type::Node => "Nodes".to_owned(),
            Type::Record => "[num : 0..2, tag : Words]".to_owned(),
            Type::Pair(first, second) => format!("({} \\X {})", first.domain(), second.domain()),
            Type::Set(element) => format!("(SUBSET {})", element.domain()),
            Type::Seq(element) => format!("Short({})", element.domain()),
            Type::ByNode(range) => format!("[Nodes -> {}]", range.domain()),
            Type::ByBit(range) => format!("[0..1 -> {}]", range.domain()),
            _ => unreachable!("{self:?} has no values"),
        }
    }

    /// At least the size of [`Type::domain`].
    pub(crate) fn domain_size(&self) -> f64 {
        match self {
            Type::Bool => 2.0,
            Type::Record => 9.0,
            Type::Pair(first, second) => first.domain_size() * second.domain_size(),
            Type::Set(element) => element.domain_size().exp2(),
            Type::Seq(element) => 1.0 + element.domain_size() + element.domain_size().powi(2),
            Type::ByNode(range) => range.domain_size().powi(3),
            Type::ByBit(range) => range.domain_size().powi(2),
            _ => 3.0,
        }
    }

    /// The simplest constant. A `Node` has none, since naming one would break a symmetry.
    pub(crate) fn simplest(&self) -> Option<String> {
        Some(match self {
            Type::Bool => "TRUE".to_owned(),
            Type::Int => "0".to_owned(),
            Type::Word => "\"pear\"".to_owned(),
            Type::Record => "[num |-> 0, tag |-> \"pear\"]".to_owned(),
            Type::Pair(first, second) => format!("<<{}, {}>>", first.simplest()?, second.simplest()?),
            Type::Set(_) => "{}".to_owned(),
            Type::Seq(_) => "<<>>".to_owned(),
            Type::ByNode(range) => format!("OnNodes({})", range.simplest()?),
            Type::ByBit(range) => format!("OnBits({})", range.simplest()?),
            _ => return None,
        })
    }
}
