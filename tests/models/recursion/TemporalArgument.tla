(* TEST
   exit: 13
*)
---- MODULE TemporalArgument ----
\* A temporal formula goes through a recursion that is not temporal by itself.
EXTENDS Integers
VARIABLE x
RECURSIVE Negate(_, _)
Negate(n, F) == IF n = 0 THEN F ELSE ~Negate(n - 1, F)
Thrice(F) == Negate(3, F)
Spec == x = 0 /\ [][x' = 1 - x]_x /\ WF_x(x' = 1 - x)
Stops == Thrice([]<>(x = 1))
====
---- CONFIG TemporalArgument ----
SPECIFICATION Spec PROPERTY Stops
====
