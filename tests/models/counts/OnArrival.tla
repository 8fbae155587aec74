(* TEST
   exit: 12
   trace: 3
   workers: 1
*)
---- MODULE OnArrival ----
\* State 3 is first read before it has a successor.
EXTENDS Naturals, TLC
VARIABLE n
Spec == n = 1 /\ [][n < 5 /\ n' = n + 1]_n
Late == [](n = 2 => [](n = 3 => TLCGet("diameter") = 4))
====
---- CONFIG OnArrival ----
SPECIFICATION Spec PROPERTY Late CHECK_DEADLOCK FALSE
====
