(* TEST
   flags: -dfid 50
   exit: 11
   trace: 4
*)
---- MODULE Shortest ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* The first branch is the long way round.
VARIABLE n
Init == n = 0
Next == n < 15 /\ (n' = n + 1 \/ (n <= 10 /\ n' = n + 5))
====
---- CONFIG Shortest ----
INIT Init NEXT Next
====
