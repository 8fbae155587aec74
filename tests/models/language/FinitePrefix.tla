(* TEST
   exit: 12
   trace: 4
*)
---- MODULE FinitePrefix ----
\* Without fairness, a finite behavior shows the violation of a safety property.
EXTENDS Integers
VARIABLE x
Init == x = 0
Next == x' = (x + 1) % 5
Spec == Init /\ [][Next]_x
Stays == [](x = 1 => [](x < 3))
====
---- CONFIG FinitePrefix ----
SPECIFICATION Spec PROPERTY Stays
====
