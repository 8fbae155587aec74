(* TEST
   exit: 75
   says: The action Partial
   says: gives no next value to y
*)
---- MODULE Unassigned ----
\* The error names the action and the variable that it forgets.
EXTENDS Integers
VARIABLES x, y
Init == x = 0 /\ y = 0
Whole == x = 0 /\ x' = 1 /\ y' = y
Partial == x = 1 /\ x' = 2
Next == Whole \/ Partial
====
---- CONFIG Unassigned ----
INIT Init NEXT Next
====
