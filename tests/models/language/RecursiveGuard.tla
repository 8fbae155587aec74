(* TEST
   exit: 0
   generated: 9
   distinct: 2
*)
---- MODULE RecursiveGuard ----
\* A function that is written out branches as an action does, so the counts multiply.
EXTENDS Integers
VARIABLE x
Init == x = 0
Next == LET ok[n \in 0..2] == IF n = 0 THEN TRUE ELSE (x >= 0 \/ x < 5) /\ ok[n - 1]
        IN  ok[2] /\ x' = 1 - x
====
---- CONFIG RecursiveGuard ----
INIT Init NEXT Next
====
