(* TEST
   flags: -deadlock
   exit: 0
   generated: 272
   distinct: 272
*)
---- MODULE LateChoice ----
\* The large set is neither the first conjunct nor assigned directly.
EXTENDS Integers, FiniteSets
VARIABLES a, b, s
Init == /\ a \in {1, 2}
        /\ b = a + 1
        /\ \E t \in SUBSET (1..17) : Cardinality(t) = 2 /\ s = t
Next == FALSE /\ UNCHANGED <<a, b, s>>
====
---- CONFIG LateChoice ----
INIT Init NEXT Next
====
