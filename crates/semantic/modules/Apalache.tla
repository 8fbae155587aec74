---- MODULE Apalache ----
\* The operators of specs that are written for the Apalache model checker, or by the Quint compiler.
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences

\* Marks an equation as an assignment. Here it assigns or tests, as any equation does.
target := value == target = value

\* Apalache makes up any value up to this size. A search that lists states cannot, and gets the empty set.
Gen(size) == {}

\* Apalache may take any element. Here it is always the least.
Guess(set) == CHOOSE least \in set : TRUE

\* The function with these pairs of a key and a value. A key that has several values gets the least.
SetAsFun(pairs) ==
    [key \in {pair[1] : pair \in pairs} |-> (CHOOSE pair \in pairs : pair[1] = key)[2]]

MkSeq(length, Element(_)) == [place \in 1..length |-> Element(place)]

\* The values at 1..length, where length must not exceed capacity.
FunAsSeq(function, length, capacity) == SubSeq(MkSeq(capacity, LAMBDA place : function[place]), 1, length)

\* Hints for a solver, which change no value.
Skolem(formula) == formula
Expand(set) == set
ConstCardinality(formula) == formula

\* Combine(so far, element), from the first element to the last.
ApaFoldSeqLeft(Combine(_, _), start, sequence) ==
    LET after[count \in 0..Len(sequence)] ==
            IF count = 0 THEN start ELSE Combine(after[count - 1], sequence[count])
    IN  after[Len(sequence)]

\* Combine(so far, element), from the least element to the greatest.
ApaFoldSet(Combine(_, _), start, set) ==
    LET RECURSIVE Ascending(_)
        Ascending(rest) == IF rest = {} THEN <<>> ELSE <<Guess(rest)>> \o Ascending(rest \ {Guess(rest)})
    IN  ApaFoldSeqLeft(Combine, start, Ascending(set))

\* Step(so far, round) for the rounds 1..count.
Repeat(Step(_, _), count, start) == ApaFoldSet(Step, start, 1..count)
====
