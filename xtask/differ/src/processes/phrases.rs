//! What specs of processes are made of. `%v` is the variable and `%p` a process, and `?` starts a hole.
//!
//! A trap tells processes apart, or lets a history matter, or only seems to.

/// A kind of variable.
pub(super) struct Structure {
    pub(super) starts: &'static [&'static str],
    pub(super) start_traps: &'static [&'static str],
    pub(super) conditions: &'static [&'static str],
    pub(super) condition_traps: &'static [&'static str],
    pub(super) steps: &'static [&'static str],
    pub(super) step_traps: &'static [&'static str],
}

const EMPTY: Structure = Structure {
    starts: &[],
    start_traps: &[],
    conditions: &[],
    condition_traps: &[],
    steps: &[],
    step_traps: &[],
};

/// The name, the text and the line of the configuration of each.
pub(super) const HELPERS: [(&str, &str, &str); 11] = [
    ("FoldSet", "INSTANCE FiniteSetsExt", ""),
    ("SetToSeq", "SetToSeq(s) == LET Ext == INSTANCE SequencesExt IN Ext!SetToSeq(s)", ""),
    ("One", "CONSTANT One", "CONSTANT One = node1"),
    ("Two", "CONSTANT Two", "CONSTANT Two = node2"),
    ("Few", "CONSTANT Few", "CONSTANT Few = {node1, node2}"),
    ("First", "First == CHOOSE n \\in Nodes : TRUE", ""),
    ("Rank", "Rank == [n \\in Nodes |-> CHOOSE i \\in 1..4 : SetToSeq(Nodes)[i] = n]", ""),
    ("Majorities", "Majorities == {s \\in SUBSET Nodes : 2 * Cardinality(s) > Cardinality(Nodes)}", ""),
    ("Cliques", "Cliques == {s \\in SUBSET Nodes : One \\in s}", ""),
    (
        "Total",
        "RECURSIVE Total(_, _)\n\
         Total(f, s) == IF s = {} THEN 0 ELSE LET n == CHOOSE n \\in s : TRUE IN f[n] + Total(f, s \\ {n})",
        "",
    ),
    (
        "Digits",
        "RECURSIVE Digits(_, _)\n\
         Digits(f, s) == IF s = {} THEN 0 ELSE LET n == CHOOSE n \\in s : TRUE IN f[n] + 2 * Digits(f, s \\ {n})",
        "",
    ),
];

/// Where each process is in its code. It is the first variable.
pub(super) const LOCATION: Structure = Structure {
    starts: &["%v = [n \\in Nodes |-> 0]", "%v = [n \\in Nodes |-> 0]", "%v \\in [Nodes -> 0..1]"],
    start_traps: &["%v = [n \\in Nodes |-> IF n = Two THEN 1 ELSE 0]"],
    conditions: &[
        "%v[%p] = ?n",
        "%v[%p] = ?n",
        "%v[%p] = ?n",
        "\\A n \\in Nodes \\ {%p} : %v[n] # ?n",
        "\\E s \\in Majorities : %p \\in s /\\ \\A n \\in s : %v[n] # ?n",
        "Total(%v, Nodes \\ {%p}) < 2",
        "FoldSet(LAMBDA n, sum : sum + %v[n], 0, Nodes) < 3",
        "(CHOOSE i \\in {%v[n] : n \\in Nodes} : \\A n \\in Nodes : i >= %v[n]) = %v[%p]",
    ],
    condition_traps: &[
        "%p = First",
        "%p # Two",
        "%p \\in Few",
        "%v[One] = 1 \\/ %v[Two] = 1",
        "%v[One] = 1 \\/ %v[Two] = 2",
        "%v[One] <= %v[Two]",
        "Rank[%p] > %v[%p]",
        "ToString(%p) = \"node2\"",
        "%v[CHOOSE n \\in Nodes \\ {%p} : TRUE] = ?n",
        "%v[SetToSeq({n \\in Nodes : %v[n] >= %v[%p]})[1]] = %v[%p]",
        "\\E s \\in Cliques : \\A n \\in s : %v[n] = 1",
        "Digits(%v, Nodes) % 4 < 2",
        "FoldSet(LAMBDA n, sum : %v[n] - sum, 0, Nodes) > 0",
        "FoldSet(LAMBDA n, last : IF %v[n] > 0 THEN %v[n] ELSE last, 0, Nodes) = 1",
        "(\\E n \\in Nodes : %v[n] = 1 \\/ ~Assert(%v[n] = 0 \\/ n = %p, \"late\")) = TRUE",
        "TLCGet(\"level\") % 3 # ?n",
    ],
    ..EMPTY
};

pub(super) const SHARED: [Structure; 6] = [
    // A lock.
    Structure {
        starts: &["%v = Nil", "%v \\in Nodes"],
        start_traps: &["%v = First", "%v \\in Few"],
        conditions: &["%v = %p", "%v = %p", "%v = Nil", "%v \\in {%p, Nil}"],
        condition_traps: &["%v = Two"],
        steps: &[
            "%v' = %p",
            "%v' = Nil",
            "%v = Nil /\\ %v' = %p",
            "%v' \\in Nodes \\ {%v}",
            "%v' \\in Nodes \\ {%p}",
        ],
        step_traps: &["%v' = CHOOSE n \\in Nodes : n # %p", "%v' = IF %p = One THEN Two ELSE %p"],
    },
    // A set of processes.
    Structure {
        starts: &["%v = {}", "%v = Nodes"],
        start_traps: &["%v = {Two}"],
        conditions: &["%p \\in %v", "%p \\in %v", "%v \\subseteq {%p}", "Cardinality(%v) > 1"],
        condition_traps: &["%v # {} /\\ %p = CHOOSE n \\in %v : TRUE"],
        steps: &[
            "%v' = %v \\cup {%p}",
            "%v' = %v \\ {%p}",
            "%v' = Nodes \\ %v",
            "%v' = {n \\in Nodes : v0[n] = ?n}",
        ],
        step_traps: &["%v' = %v \\cap Few", "%v' = {n \\in Nodes : Rank[n] < Rank[%p]}"],
    },
    // A queue, in which processes change their places.
    Structure {
        starts: &["%v = <<>>"],
        start_traps: &["%v = SetToSeq(Nodes)"],
        conditions: &["%v # <<>> /\\ Head(%v) = %p", "\\E i \\in DOMAIN %v : %v[i] = %p"],
        condition_traps: &[],
        steps: &[
            "%v' = Append(SelectSeq(%v, LAMBDA n : n # %p), %p)",
            "%v' = Append(SelectSeq(%v, LAMBDA n : n # %p), %p)",
            "%v' = SelectSeq(%v, LAMBDA n : n # %p)",
            "%v' = IF %v = <<>> THEN %v ELSE Append(Tail(%v), Head(%v))",
            "(IF %v = <<>> THEN TRUE ELSE Head(%v) = %p) /\\ UNCHANGED %v",
        ],
        step_traps: &["%v' = SetToSeq({n \\in Nodes : v0[n] = v0[%p]})"],
    },
    // The last two processes that did something.
    Structure {
        starts: &["%v = <<Nil, Nil>>"],
        conditions: &["%v[1] = %p", "%v[2] = %p", "%v[1] = %v[2]"],
        steps: &["%v' = <<%p, %v[1]>>", "%v[1] # %p /\\ %v' = <<%p, %v[1]>>", "%v' = <<%v[2], %v[1]>>"],
        ..EMPTY
    },
    // A flag for each process.
    Structure {
        starts: &["%v = [n \\in Nodes |-> FALSE]"],
        conditions: &["%v[%p]", "\\E n \\in Nodes \\ {%p} : %v[n]"],
        steps: &[
            "%v' = [%v EXCEPT ![%p] = ~@]",
            "\\E n \\in Nodes \\ {%p} : %v' = [%v EXCEPT ![n] = %v[%p], ![%p] = %v[n]]",
        ],
        ..EMPTY
    },
    // A bit.
    Structure {
        starts: &["%v = 0"],
        conditions: &["%v = 0"],
        steps: &["%v' = 1 - %v", "%v' \\in 0..1"],
        ..EMPTY
    },
];

/// It goes up with every step.
pub(super) const CLOCK: Structure = Structure {
    starts: &["%v = 0"],
    conditions: &["%v < 4"],
    steps: &["%v < 5 /\\ %v' = %v + 1", "%v < 5 /\\ %v' = %v + 1", "%v < 5 /\\ %v' = %v + 2"],
    ..EMPTY
};

pub(super) const HISTORIES: [Structure; 7] = [
    // A counter.
    Structure {
        starts: &["%v = 0", "%v \\in 0..1"],
        start_traps: &["%v \\in {0, Nil}"],
        conditions: &[],
        condition_traps: &["%v < 3", "ENABLED (%v' \\in %v..2)"],
        steps: &["%v' = %v + 1", "%v' = %v + v0[%p]", "%v' = IF %v > 1 THEN 0 ELSE %v + 1", "%v' \\in 0..1"],
        step_traps: &[
            "%v' = %v + 6 \\div (2 - %v)",
            "%v' = IF Assert(%v < 2, \"many\") THEN %v + 1 ELSE 0",
            "%v' = IF %v = 2 THEN 1 \\div (v0[%p] - v0[%p]) ELSE %v + 1",
            "%v' = CASE %v = 0 -> 2 [] %v = 2 -> 1",
            "%v' \\in (%v + 1)..2",
            "%v' = %v + 1 /\\ %v' \\in 0..2",
            "%v' = 1 /\\ UNCHANGED %v",
            "\\A i \\in {%v, 1} : %v' = i",
            "%v' = IF %v = 1 THEN \"one\" ELSE %v + 1",
        ],
    },
    // A log.
    Structure {
        starts: &["%v = <<>>"],
        condition_traps: &["Len(%v) < 2", "%v = <<>> \\/ %v[1] # %p"],
        steps: &["%v' = Append(%v, %p)", "%v' = <<%p>> \\o %v", "%v' = <<>>"],
        step_traps: &["%v' = Tail(%v)", "%v' = <<%v[2]>>", "%v' = IF Len(%v) = 1 THEN {} ELSE %v"],
        ..EMPTY
    },
    // A set of all that has happened.
    Structure {
        starts: &["%v = {}"],
        condition_traps: &["Cardinality(%v) < 2", "<<%p, 1>> \\notin %v"],
        steps: &["%v' = %v \\cup {<<%p, v0[%p]>>}", "%v' = %v \\ {<<%p, 0>>}"],
        step_traps: &["%v' = %v \\cup {<<%p, \"odd\">>}", "%v' = {CHOOSE e \\in %v : e[2] = 1}"],
        ..EMPTY
    },
    // A counter for each process.
    Structure {
        starts: &["%v = [n \\in Nodes |-> 0]"],
        condition_traps: &["%v[%p] < 2"],
        steps: &["%v' = [%v EXCEPT ![%p] = @ + 1]", "%v' = [%v EXCEPT ![%p] = %v[%p] + v0[%p]]"],
        step_traps: &[
            "%v' = [%v EXCEPT ![%p] = 2 \\div (1 - @)]",
            "%v' = [n \\in DOMAIN %v \\ {%p} |-> %v[n]]",
        ],
        ..EMPTY
    },
    // A record, of which one field matters.
    Structure {
        starts: &["%v = [on |-> 0, note |-> 0]"],
        conditions: &["%v.on = 0"],
        condition_traps: &["%v = [on |-> 1, note |-> 1]", "\\E f \\in DOMAIN %v : %v[f] = 2"],
        steps: &[
            "%v' = [%v EXCEPT !.on = 1 - @]",
            "%v' = [%v EXCEPT !.note = @ + 1]",
            "%v' = [on |-> 0, note |-> %v.on]",
        ],
        step_traps: &["%v' = [on |-> %v.note % 2, note |-> %v.on]", "%v' = [%v EXCEPT !.on = %v.note % 2]"],
        ..EMPTY
    },
    // A set of messages, which carry a note.
    Structure {
        starts: &["%v = {}"],
        conditions: &["\\E m \\in %v : m.from # %p", "%v = {}"],
        condition_traps: &[
            "Cardinality(%v) < 2",
            "[from |-> %p, note |-> 1] \\in %v",
            "\\A m, k \\in %v : m = k",
        ],
        steps: &[
            "%v' = %v \\cup {[from |-> %p, note |-> v0[%p]]}",
            "\\E i \\in 0..1 : %v' = %v \\cup {[from |-> %p, note |-> i]}",
            "%v' = {m \\in %v : m.from # %p}",
        ],
        step_traps: &["\\E m \\in %v : %v' = %v \\ {m}", "%v' = {m \\in %v : m.note = 0}"],
        ..EMPTY
    },
    // A queue of such messages.
    Structure {
        starts: &["%v = <<>>"],
        conditions: &["%v # <<>> /\\ Head(%v).from = %p", "Len(%v) < 2"],
        condition_traps: &["Len(%v) > 1 /\\ %v[1] = %v[2]", "Len(%v) > 0 /\\ %v[1].note = 0"],
        steps: &[
            "\\E i \\in 0..1 : %v' = Append(%v, [from |-> %p, note |-> i])",
            "%v' = IF %v = <<>> THEN %v ELSE Tail(%v)",
        ],
        step_traps: &["%v' = SelectSeq(%v, LAMBDA m : m.note = 1)"],
        ..EMPTY
    },
];

pub(super) const FAIRNESS: [&str; 12] = [
    "\\A p \\in Nodes : WF_vars(Step(p))",
    "\\A p \\in Nodes : WF_vars(Step(p))",
    "\\A p \\in Nodes : SF_vars(Step(p))",
    "\\A p \\in Nodes : ?F_vars(Act0(p)) /\\ ?F_vars(Act1(p)) /\\ ?F_vars(Act2(p))",
    "\\A p \\in Nodes : ?F_vars(Act0(p)) /\\ ?F_vars(Act1(p)) /\\ ?F_vars(Act2(p))",
    "\\A p \\in Nodes : ?F_vars(?A(p))",
    "\\A p \\in Nodes : SF_vars(Step(p) /\\ ?p')",
    "\\A p \\in Nodes : \\A q \\in Nodes \\ {p} : ?F_vars(Step(p) /\\ ?q)",
    "\\A p \\in Nodes : []<>?p",
    "\\E p \\in Nodes : ?F_vars(Step(p))",
    "?F_vars(\\E p \\in Nodes : ?A(p))",
    "WF_vars(Next)",
];

pub(super) const PROPERTIES: [&str; 16] = [
    "\\A p \\in Nodes : ?p ~> ?p",
    "\\A p \\in Nodes : v0[p] = ?n ~> v0[p] = ?n",
    "\\A p \\in Nodes : []<>?p",
    "\\A p \\in Nodes : <>?p",
    "\\E p \\in Nodes : []<>?p",
    "\\E p \\in Nodes : <>[]?p",
    "\\E p \\in Nodes : <>?p /\\ []<>?p",
    "\\A p \\in Nodes : []<><<?A(p)>>_vars",
    "\\A p \\in Nodes : ?F_vars(?A(p))",
    "\\A p \\in Nodes : []<>?p => []<>?p",
    "\\A p \\in Nodes : [](?p => <>[]?p) \\/ []<>?p",
    "\\A p \\in Nodes : \\A q \\in Nodes \\ {p} : (?p /\\ ?q) ~> ?q",
    "\\A p \\in Nodes : \\E q \\in Nodes \\ {p} : ?p ~> ?q",
    "(\\A p \\in Nodes : []<>?p) => \\A p \\in Nodes : []<>?p",
    "(\\A p \\in Nodes : <>[]?p) \\/ \\E p \\in Nodes : []<>?p",
    "[]<>(\\E p \\in Nodes : ?p /\\ ?p)",
];
