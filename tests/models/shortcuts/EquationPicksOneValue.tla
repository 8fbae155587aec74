(* TEST
   exit: 0
   generated: 31
   distinct: 30
*)
---- MODULE EquationPicksOneValue ----
\* Loops over long intervals, of which an equation leaves one value or none.
EXTENDS Integers
CONSTANT None
VARIABLES n, wanted
Init == n = 1 /\ wanted = None
Next == \/ \E b, e \in n..30 : b = n + 1 /\ e = b /\ n' = e /\ UNCHANGED wanted
        \/ \E b \in n..30 : b = wanted /\ n' = 0 /\ UNCHANGED wanted
        \/ n = 30 /\ UNCHANGED <<n, wanted>>
====
---- CONFIG EquationPicksOneValue ----
INIT Init NEXT Next CONSTANT None = None
====
