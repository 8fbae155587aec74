(* TEST
   exit: 0
   distinct: 5
*)
---- MODULE CompositionAsTest ----
\* The first half still assigns the middle state when the next state is complete.
EXTENDS Naturals
VARIABLE x
Hop == x' = x + 1 \/ \E d \in 2..(x + 2) : d = 2 /\ x' = x + d
Init == x = 0
Next == x < 3 /\ x' \in 0..5 /\ (Hop \cdot Hop)
====
---- CONFIG CompositionAsTest ----
INIT Init NEXT Next CHECK_DEADLOCK FALSE
====
