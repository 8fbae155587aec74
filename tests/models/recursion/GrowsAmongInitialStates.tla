(* TEST
   exit: 0
   distinct: 3
*)
---- MODULE GrowsAmongInitialStates ----
\* A spec that prints has each initial state checked in the middle of Init. The invariant
\* adds slots there, which must still exist when Init goes on.
EXTENDS Integers, TLC
VARIABLE x
RECURSIVE Climbs(_)
Climbs(n) == n = 0 \/ ENABLED (x' = n /\ Climbs(n - 1))
Init == x \in 10..12
Next == PrintT(x) /\ x' = x
Inv == Climbs(x)
====
---- CONFIG GrowsAmongInitialStates ----
INIT Init NEXT Next INVARIANT Inv
====
