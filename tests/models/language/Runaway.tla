(* TEST
   exit: 75
   says: The recursion of Climb is more than
*)
---- MODULE Runaway ----
\* A recursion without end is an error that names the operator.
EXTENDS Integers
VARIABLE x
RECURSIVE Climb(_)
Climb(n) == 1 + Climb(n + 1)
Init == x = 0
Next == x' = Climb(x)
====
---- CONFIG Runaway ----
INIT Init NEXT Next
====
