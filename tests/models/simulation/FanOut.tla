(* TEST
   flags: -generate num=20 -depth 10
   exit: 0
   says: The number of states generated: 201
*)
(* TEST
   flags: -generate -seed 1 -inv 'n < 900000000 \/ 1 \notin s \/ f[1] < 50'
   exit: 12
*)
---- MODULE FanOut ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* No state's successors could be listed.
VARIABLES n, s, f
Init == n = 0 /\ s = {} /\ f = [i \in 1..30 |-> 0]
Next == /\ \E k \in 1..1000000000 : k % 7 = 0 /\ n' = k
        /\ s' \in SUBSET (1..80)
        /\ f' \in {g \in [1..30 -> 0..99] : g[2] < 10}
TypeOK == n % 7 = 0 /\ s \subseteq 1..80 /\ f[2] < 10
====
---- CONFIG FanOut ----
INIT Init NEXT Next INVARIANT TypeOK
====
