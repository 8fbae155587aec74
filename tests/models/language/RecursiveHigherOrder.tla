(* TEST
   exit: 0
   generated: 40
   distinct: 13
*)
---- MODULE RecursiveHigherOrder ----
\* Recursive operators that take operators, for a value and as an action.
EXTENDS Integers, FiniteSets
VARIABLES set, last
RECURSIVE Fold(_, _, _), Some(_, _), Weight(_)
Fold(Op(_, _), S, total) ==
    IF S = {} THEN total
    ELSE LET e == CHOOSE e \in S : TRUE IN Fold(Op, S \ {e}, Op(e, total))
Some(Act(_), n) == n > 0 /\ (Act(n) \/ Some(Act, n - 1))
Weight(n) == Fold(LAMBDA e, total : total + n + Weight(e), {e \in set : e < n}, 0)
Larger(a, b) == IF a > b THEN a ELSE b
SumOf(Term(_), S) == Fold(LAMBDA e, total : total + Term(e), S, 0)
Add(n) == set' = set \cup {n} /\ last' = n
Init == set = {} /\ last = 0
Next == Some(Add, 3 + 0 * last)
Sound == /\ SumOf(LAMBDA e : 1, set) = Cardinality(set)
         /\ Fold(Larger, set, 0) >= last
         /\ \A k \in set : Fold(LAMBDA e, total : total + k * e, set, 0) = k * Fold(+, set, 0)
         /\ set = 1..3 => Weight(4) = 22
Grows == [][Fold(+, set, 0)' >= Fold(+, set, 0) + (IF last' \in set THEN 0 ELSE last')]_set
====
---- CONFIG RecursiveHigherOrder ----
INIT Init NEXT Next INVARIANT Sound PROPERTY Grows
====
