(* TEST
   exit: 0
   generated: 39060
   distinct: 19530
*)
---- MODULE SubsetsOfSize ----
EXTENDS Integers, FiniteSets, FiniteSetsExt
VARIABLE team
Teams == kSubset(6, 1..80)
ASSUME 1..6 \in Teams /\ 1..5 \notin Teams /\ 76..81 \notin Teams /\ {1, 2} \in kSubset(2, Nat)
ASSUME Cardinality(Teams) = 300500200 /\ IsFiniteSet(Teams) /\ ~IsFiniteSet(kSubset(2, Nat))
ASSUME Teams # {} /\ Teams # kSubset(74, 1..80) /\ Teams # kSubset(6, 2..81) /\ Teams \subseteq SUBSET Nat
ASSUME ~(SUBSET (1..80) \subseteq Teams) /\ Teams \subseteq kSubset(6, 1..81) /\ kSubset(81, 1..80) = {}
ASSUME (CHOOSE t \in Teams : 8 \in t) = {1, 2, 3, 4, 5, 8} /\ \E t \in Teams : 80 \in t
ASSUME kSubset(2, 1..3) = {{1, 2}, {1, 3}, {2, 3}} /\ kSubset(0, 1..3) = {{}} /\ kSubset(-1, 1..3) = {}
Init == team \in kSubset(3, 1..50) /\ ~(team \subseteq 1..7 \/ team \subseteq 8..14)
Next == UNCHANGED team
Inv == team \in kSubset(3, 1..500)
====
---- CONFIG SubsetsOfSize ----
INIT Init NEXT Next INVARIANT Inv
====
