(* TEST
   exit: 0
   generated: 35
   distinct: 5
*)
---- MODULE Branching ----
\* The first conjunct on a variable assigns and later ones test. Each way to a state counts.
EXTENDS Integers
VARIABLES x, y
Init == /\ y = 1 \/ y = 2 \/ y = 1
        /\ x \in 0..y
        /\ x > 0
Next == \/ x' \in 1..3 /\ x' \in 2..4 /\ y' = x' - 1
        \/ (\E i \in 1..3 : i > x) /\ x' = 1 /\ (y > 0 \/ x > 0) /\ y' = y
        \/ \A i \in 1..2 : x' \in {i, 2} /\ y' = 2
        \/ CASE x = 1 -> UNCHANGED <<x, y>> [] x < 3 -> x' = 3 /\ y' = 2 [] OTHER -> FALSE
====
---- CONFIG Branching ----
INIT Init NEXT Next
====
