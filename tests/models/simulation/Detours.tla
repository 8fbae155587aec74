(* TEST
   flags: -simulate -seed 1
   exit: 11
   trace: 2
   says: State 2: <Move
*)
---- MODULE Detours ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* No state repeats, but the last is one step from the first.
VARIABLE n
Init == n = 0
Move == n < 1000 /\ n' \in (n + 1)..1000
Crawl == n < 1000 /\ n' = n + 1
Next == Move \/ Crawl
====
---- CONFIG Detours ----
INIT Init NEXT Next
====
