(* TEST
   flags: -simulate -seed 1
   exit: 13
   trace: 7
   says: Rises
*)
---- MODULE ConstrainedShortcut ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* A shortcut must obey the constraints, and the step at fault must stay.
VARIABLE n
Init == n = 0
Next == n' \in {n + 1, n + 2, n} \/ (n = 5 /\ n' = 0)
Slow == n' < n + 2
Rises == [][n' > n]_n
Bounded == n <= 5
====
---- CONFIG ConstrainedShortcut ----
INIT Init NEXT Next ACTION_CONSTRAINT Slow CONSTRAINT Bounded PROPERTY Rises
====
