(* TEST
   exit: 12
   trace: 5
   workers: 1
*)
---- MODULE LastLevel ----
EXTENDS Naturals, TLC
VARIABLE n
Spec == n = 1 /\ [][n < 5 /\ n' = n + 1]_n
Shallow == n > 0 /\ TLCGet("diameter") < 5
====
---- CONFIG LastLevel ----
SPECIFICATION Spec INVARIANT Shallow CHECK_DEADLOCK FALSE
====
