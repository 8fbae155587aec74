(* TEST
   flags: -simulate -depth 1000 -seed 1
   exit: 12
   trace: 9
*)
(* TEST
   flags: -generate -depth 1000 -seed 1
   exit: 12
   trace: 9
*)
---- MODULE Loops ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* A walk goes back and forth, and what is left of it goes straight.
VARIABLE n
Init == n = 0
Next == n' = n + 1 \/ (n > 0 /\ n' = n - 1) \/ UNCHANGED n
Near == n < 8
====
---- CONFIG Loops ----
INIT Init NEXT Next INVARIANT Near
====
