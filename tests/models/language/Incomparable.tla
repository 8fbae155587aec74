(* TEST
   exit: 75
   says: Cannot compare the integer 1 with the string "done"
*)
---- MODULE Incomparable ----
\* A string and a number are neither equal nor different.
EXTENDS Integers
VARIABLE x
Init == x = 1
Next == x # "done" /\ x' = x
====
---- CONFIG Incomparable ----
INIT Init NEXT Next
====
