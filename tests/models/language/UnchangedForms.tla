(* TEST
   exit: 0
   generated: 17
   distinct: 4
*)
---- MODULE UnchangedForms ----
\* UNCHANGED looks through definitions, arguments, LET and nested tuples.
EXTENDS Integers
VARIABLES x, y, z
With(v) == <<v, y>>
Twice == LET both == <<x, y>> IN <<both, both, 7>>
Init == x = 0 /\ y = 0 /\ z = 0
Next == \/ UNCHANGED With(x) /\ z' = 1 - z
        \/ UNCHANGED Twice /\ z' = 0
        \/ x' \in 0..1 /\ y' \in 0..1 /\ UNCHANGED <<z, x - y>>
====
---- CONFIG UnchangedForms ----
INIT Init NEXT Next
====
