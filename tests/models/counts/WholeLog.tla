(* TEST
   exit: 0
   workers: 1
*)
---- MODULE WholeLog ----
EXTENDS Naturals, TLC
VARIABLE n
Spec == n = 1 /\ [][n < 5 /\ n' = n + 1]_n
Matched == [](n < 5 => [](TLCGet("queue") = 1 \/ n = 5))
====
---- CONFIG WholeLog ----
SPECIFICATION Spec PROPERTY Matched CHECK_DEADLOCK FALSE
====
