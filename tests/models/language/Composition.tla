(* TEST
   exit: 0
   generated: 7
   distinct: 3
*)
---- MODULE Composition ----
\* A chain of compositions is one step.
EXTENDS Integers
VARIABLES x, y
Add == x' = (x + 1) % 6 /\ y' = y
Copy == y' = x /\ UNCHANGED x
Init == x = 0 /\ y = 5
Next == Add \cdot Copy \cdot Add
Behind == x % 2 = 0 /\ x = (y + 1) % 6
====
---- CONFIG Composition ----
INIT Init NEXT Next INVARIANT Behind
====
