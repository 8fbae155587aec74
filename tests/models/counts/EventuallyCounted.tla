(* TEST
   exit: 0
   workers: 1
*)
---- MODULE EventuallyCounted ----
EXTENDS Naturals, TLC
VARIABLE n
Spec == n = 1 /\ [][n < 5 /\ n' = n + 1]_n
Fair == Spec /\ WF_n(n < 5 /\ n' = n + 1)
Arrives == <>(n = 3 /\ TLCGet("distinct") = 3)
Starts == <>(n = 1 /\ TLCGet("generated") = 1)
Drains == <>[](TLCGet("queue") = 0)
====
---- CONFIG EventuallyCounted ----
SPECIFICATION Fair PROPERTIES Arrives Starts Drains CHECK_DEADLOCK FALSE
====
