(* TEST
   flags: -simulate -seed 1 -depth 1000
   exit: 75
   trace: 5
   says: cannot be divided by 0
*)
---- MODULE Fault ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLE n
Init == n = 0
Next == n' = 0 \/ (1 \div (4 - n) >= 0 /\ n' = n + 1)
====
---- CONFIG Fault ----
INIT Init NEXT Next
====
