//! The fixed definitions that templates use.

use crate::expr::{Expr, words};
use crate::spec::{Definition, Role};
use crate::types::Type;

const LIBRARY: [&str; 16] = [
    r#"Words == {"pear", "apple", "fig"}"#,
    r"AnyNode == CHOOSE node \in Nodes : TRUE",
    r"OnNodes(value) == [node \in Nodes |-> value]",
    r"OnBits(value) == [bit \in 0..1 |-> value]",
    r"Short(set) == UNION {[1..size -> set] : size \in 0..2}",
    r"AtMost(size, set) == IF Cardinality(set) <= size THEN set ELSE {}",
    r"First(set) == CHOOSE member \in set : TRUE",
    // These take actions or variables as arguments.
    r"Keep(target) == UNCHANGED target",
    r"PutVia(Set(_, _), target, value) == Set(target, value)",
    r"Changed(Of(_), value) == Of(value)' # Of(value)",
    r"Put(target, value) == target' = value",
    r"When(guard, act) == guard /\ act",
    r"ForSome(set, Act(_)) == \E member \in set : Act(member)",
    r"RECURSIVE Swap(_, _, _) Swap(count, one, two) == IF count = 0 THEN one ELSE Swap(count - 1, two, one)",
    r"RECURSIVE Repeat(_, _, _) Repeat(count, guard, act) == IF count = 0 THEN act ELSE Repeat(count - 1, guard, guard /\ act)",
    r"RECURSIVE Can(_, _) Can(count, act) == IF count = 0 THEN ENABLED act ELSE Can(count - 1, act)",
];

pub(super) fn library(role: Role) -> impl Iterator<Item = Definition> {
    LIBRARY.into_iter().map(move |text| {
        let name = words(text).find(|word| *word != "RECURSIVE").expect("a definition has a name");
        Definition { role, ..Definition::helper(name, Expr::leaf(Type::Syntax, text)) }
    })
}
