(* TEST
   exit: 12
   trace: 5
   workers: 1
*)
---- MODULE StuckLog ----
\* The log has 7 lines, but nothing explains the fifth.
EXTENDS Naturals, TLC
VARIABLE n
Spec == n = 1 /\ [][n < 5 /\ n' = n + 1]_n
Matched == [](n <= 7 => [](TLCGet("queue") = 1 \/ n > 7))
====
---- CONFIG StuckLog ----
SPECIFICATION Spec PROPERTY Matched CHECK_DEADLOCK FALSE
====
