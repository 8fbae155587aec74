(* TEST
   exit: 0
   generated: 13
   distinct: 4
*)
---- MODULE ChosenAction ----
\* A point of a function is an action, also where a condition chooses the function.
EXTENDS Integers
VARIABLE x
Moves(k) == IF k > 1 THEN [i \in 0..2 |-> x' = i]
            ELSE CASE k < 0 -> <<TRUE>> [] OTHER -> [i \in 0..2 |-> x' = i + 1]
Init == x = 0
Next == \E i \in 0..2 : Moves(x)[i]
====
---- CONFIG ChosenAction ----
INIT Init NEXT Next
====
