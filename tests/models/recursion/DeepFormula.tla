(* TEST
   exit: 151
   says: A temporal formula nests more than 1000 deep
*)
---- MODULE DeepFormula ----
EXTENDS Integers
VARIABLE x
RECURSIVE Boxes(_)
Boxes(n) == IF n = 0 THEN x = 0 ELSE []Boxes(n - 1)
Spec == x = 0 /\ [][x' = x]_x
Deep == Boxes(1001)
====
---- CONFIG DeepFormula ----
SPECIFICATION Spec PROPERTY Deep
====
