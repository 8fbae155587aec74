//! The operators on values, as a table. To test another operator, add a line.
//!
//! Every rule has a value for all operands of its types, and keeps integers and sets small.

use crate::types::Type::{self, Bool, Int, Node, Record, Word};

/// One way to build an expression.
pub(super) struct Rule {
    /// As in `Expr`. `$x` and `$y` are bound in the last part, and `$t` and `$u` are local to the template.
    pub(super) template: String,
    pub(super) parts: Vec<Type>,
    /// The types of `$x` and `$y`, or of `@` if the template has no `$x`.
    pub(super) bound: Vec<Type>,
}

fn rule(template: &str, parts: &[&Type]) -> Rule {
    binder(template, &[], parts)
}

fn binder(template: &str, bound: &[&Type], parts: &[&Type]) -> Rule {
    let owned = |types: &[&Type]| types.iter().map(|&ty| ty.clone()).collect();
    Rule { template: template.to_owned(), parts: owned(parts), bound: owned(bound) }
}

/// The rules that give a `ty`. Those that are generic in an operand's type take `other` for it.
pub(super) fn rules(ty: &Type, other: &Type, is_symmetric: bool) -> Vec<Rule> {
    let mut rules = match ty {
        Bool => booleans(other),
        Int => integers(other),
        Record => vec![
            rule("[num |-> $0, tag |-> $1]", &[&Int, &Word]),
            rule("[tag |-> $0, num |-> $1]", &[&Word, &Int]),
            rule("((\"num\" :> $0) @@ $1)", &[&Int, ty]),
            binder("[$0 EXCEPT !.num = $1]", &[&Int], &[ty, &Int]),
            binder("[$0 EXCEPT !.num = @ + 1, ![\"tag\"] = $1]", &[&Word], &[ty, &Word]),
        ],
        Type::Pair(first, second) => vec![
            rule("<<$0, $1>>", &[first, second]),
            binder("[$0 EXCEPT ![2] = $1]", &[second], &[ty, second]),
        ],
        Type::Set(element) => sets(element, other),
        Type::Seq(element) => sequences(element, other),
        Type::ByNode(range) => functions(ty, range, "Nodes", &Node, "$1"),
        Type::ByBit(range) => functions(ty, range, "0..1", &Int, "($1 % 2)"),
        _ => Vec::new(),
    };
    rules.extend([
        rule("(IF $0 THEN $1 ELSE $2)", &[&Bool, ty, ty]),
        rule("(CASE $0 -> $1 [] $2 -> $3 [] OTHER -> $4)", &[&Bool, ty, &Bool, ty, ty]),
    ]);
    if ty.nesting() < 2 {
        rules.extend(selections(ty, other));
        // CHOOSE would tell symmetric values apart.
        if !(is_symmetric && ty.has_nodes()) {
            let choice = "(LET $t == $0 IN IF $t = {} THEN $1 ELSE CHOOSE $u \\in $t : TRUE)";
            let search = "(LET $t == $0 $u($x) == $2 IN \
                          IF \\E $x \\in $t : $u($x) THEN CHOOSE $x \\in $t : $u($x) ELSE $1)";
            rules.extend([rule(choice, &[&ty.set(), ty]), binder(search, &[ty], &[&ty.set(), ty, &Bool])]);
        }
    }
    rules
}

/// Ways to take a `ty` out of a larger value.
fn selections(ty: &Type, other: &Type) -> Vec<Rule> {
    let mut rules = vec![
        rule("$0[$1]", &[&ty.by_node(), &Node]),
        rule("$0[$1 % 2]", &[&ty.by_bit(), &Int]),
        rule("$0[1]", &[&ty.pair(other)]),
        rule("(LET $t == $0 IN IF $t = <<>> THEN $1 ELSE Head($t))", &[&ty.seq(), ty]),
        rule("(LET $t == $0 $u == $1 IN IF $u \\in DOMAIN $t THEN $t[$u] ELSE $2)", &[&ty.seq(), &Int, ty]),
        binder("[$x \\in Int |-> $1][$0]", &[&Int], &[&Int, ty]),
    ];
    match ty {
        Int => rules.push(rule("$0.num", &[&Record])),
        Word => rules.push(rule("$0.tag", &[&Record])),
        _ => {}
    }
    rules
}

fn booleans(other: &Type) -> Vec<Rule> {
    let set = &other.set();
    let mut rules = vec![
        rule("(~$0)", &[&Bool]),
        rule("((IF $0 THEN Nil ELSE $1) \\in ({Nil} \\cup $2))", &[&Bool, other, set]),
        rule("((IF $0 THEN Nil ELSE $1) = $2)", &[&Bool, other, other]),
        rule("($0 = $1)", &[other, other]),
        rule("($0 # $1)", &[other, other]),
        rule("($0 \\in $1)", &[other, set]),
        rule("($0 \\notin $1)", &[other, set]),
        rule("($0 \\subseteq $1)", &[set, set]),
        rule("($0 = $1)", &[set, set]),
        rule("($0 \\in SUBSET $1)", &[set, set]),
        rule("($0 \\in Seq($1))", &[&other.seq(), set]),
        rule("($0 \\in [Nodes -> $1])", &[&other.by_node(), set]),
        rule("($0 \\in [num : Nat, tag : $1])", &[&Record, &Word.set()]),
        rule("($0 \\in (Nat \\X $1))", &[&Int.pair(other), set]),
        rule("($0 \\in (Nat \\ $1))", &[&Int, &Int.set()]),
        rule("(($0 \\o $1) = ($2 \\o \"fig\"))", &[&Word, &Word, &Word]),
        rule("(ToString($0) = ToString($1))", &[&Int, &Int]),
        binder("($0 \\in {$x \\in Int : $1})", &[&Int], &[&Int, &Bool]),
        binder("(\\E $x \\in $0 : $1)", &[other], &[set, &Bool]),
        binder("(\\A $x \\in $0 : $1)", &[other], &[set, &Bool]),
        binder("(\\E $x \\in Nodes : $0)", &[&Node], &[&Bool]),
        binder("(\\A $x, $y \\in Nodes : $0)", &[&Node, &Node], &[&Bool]),
        binder("(\\E <<$x, $y>> \\in $0 : $1)", &[&Int, other], &[&Int.pair(other).set(), &Bool]),
    ];
    let infix = |operator: &str, ty: &Type| rule(&format!("($0 {operator} $1)"), &[ty, ty]);
    rules.extend(["/\\", "\\/", "/\\", "\\/", "=>", "<=>"].map(|operator| infix(operator, &Bool)));
    rules.extend(["<", "<=", ">", ">=", "=", "#"].map(|operator| infix(operator, &Int)));
    rules
}

fn integers(other: &Type) -> Vec<Rule> {
    vec![
        rule("($0 + $1)", &[&Int, &Int]),
        rule("($0 + 1)", &[&Int]),
        rule("($0 - $1)", &[&Int, &Int]),
        rule("(-$0)", &[&Int]),
        rule("(($0 * $1) % 7)", &[&Int, &Int]),
        rule("($0 \\div (1 + ($1 % 3)))", &[&Int, &Int]),
        rule("($0 % (2 + ($1 % 3)))", &[&Int, &Int]),
        rule("(2 ^ ($0 % 3))", &[&Int]),
        rule("Cardinality($0)", &[&other.set()]),
        rule("Len($0)", &[&other.seq()]),
        rule("Len($0 \\o $1)", &[&Word, &Word]),
    ]
}

fn sets(element: &Type, other: &Type) -> Vec<Rule> {
    let ty = &element.set();
    let mut rules = vec![
        rule("{$0}", &[element]),
        rule("{$0, $1}", &[element, element]),
        rule("($0 \\cup $1)", &[ty, ty]),
        rule("($0 \\cap $1)", &[ty, ty]),
        rule("($0 \\ $1)", &[ty, ty]),
        rule("(LET $t == $0 IN {$t[$u] : $u \\in DOMAIN $t})", &[&element.seq()]),
        rule("(LET $t == $0 IN {$t[$u] : $u \\in Nodes})", &[&element.by_node()]),
        binder("{$x \\in $0 : $1}", &[element], &[ty, &Bool]),
        binder("{($1) : $x \\in $0}", &[other], &[&other.set(), element]),
        binder("{($1) : $x \\in $0, $y \\in 0..1}", &[other, &Int], &[&other.set(), element]),
        binder("(UNION {($1) : $x \\in $0})", &[other], &[&other.set(), ty]),
    ];
    rules.extend(match element {
        Int => vec![rule("(($0 % 3)..($1 % 4))", &[&Int, &Int]), rule("(DOMAIN $0)", &[&other.seq()])],
        Node => vec![rule("(DOMAIN $0)", &[&other.by_node()])],
        Record => vec![rule("[num : $0, tag : $1]", &[&Int.set(), &Word.set()])],
        Type::Pair(first, second) => vec![rule("($0 \\X $1)", &[&first.set(), &second.set()])],
        Type::Set(inner) => vec![rule("(SUBSET AtMost(3, $0))", &[&inner.set()])],
        Type::Seq(inner) => vec![rule("[1..2 -> AtMost(3, $0)]", &[&inner.set()])],
        Type::ByNode(range) => vec![rule("[Nodes -> AtMost(2, $0)]", &[&range.set()])],
        Type::ByBit(range) => vec![rule("[0..1 -> AtMost(3, $0)]", &[&range.set()])],
        _ => Vec::new(),
    });
    rules
}

fn sequences(element: &Type, other: &Type) -> Vec<Rule> {
    let ty = &element.seq();
    let mut rules = vec![
        rule("<<$0>>", &[element]),
        rule("<<$0, $1>>", &[element, element]),
        rule("Append($0, $1)", &[ty, element]),
        rule("($0 \\o $1)", &[ty, ty]),
        rule("(LET $t == $0 IN IF Len($t) > 0 THEN Tail($t) ELSE $t)", &[ty]),
        rule("(LET $t == $0 IN SubSeq($t, 1 + ($1 % 2), Len($t)))", &[ty, &Int]),
        binder("SelectSeq($0, LAMBDA $x : $1)", &[element], &[ty, &Bool]),
        binder("[$x \\in 1..($0 % 3) |-> $1]", &[&Int], &[&Int, element]),
        binder("[$0 EXCEPT ![1] = $1]", &[element], &[ty, element]),
        binder(
            "(LET $t == $0 IN [$u \\in DOMAIN $t |-> First({($1) : $x \\in {$t[$u]}})])",
            &[other],
            &[&other.seq(), element],
        ),
    ];
    if *element == Int {
        rules.push(rule("SortSeq($0, LAMBDA $t, $u : $t < $u)", &[ty]));
    }
    rules
}

/// `key` is a point of the domain, in terms of `$1`.
fn functions(ty: &Type, range: &Type, domain: &str, key_type: &Type, key: &str) -> Vec<Rule> {
    let mut rules = vec![
        binder(&format!("[$x \\in {domain} |-> $0]"), &[key_type], &[range]),
        binder(&format!("[$0 EXCEPT ![{key}] = $2]"), &[range], &[ty, key_type, range]),
        rule(&format!("(({key} :> $2) @@ $0)"), &[ty, key_type, range]),
    ];
    if *range == Record {
        rules.push(binder(&format!("[$0 EXCEPT ![{key}].num = $2]"), &[&Int], &[ty, key_type, &Int]));
    }
    rules
}
