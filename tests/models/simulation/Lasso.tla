(* TEST
   flags: -simulate -seed 1
   exit: 13
   trace: 3
   says: Back to state 2
*)
---- MODULE Lasso ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLE n
Init == n = 0
Next == n' = IF n = 2 THEN 1 ELSE n + 1
Spec == Init /\ [][Next]_n /\ WF_n(Next)
Returns == []<>(n = 0)
====
---- CONFIG Lasso ----
SPECIFICATION Spec PROPERTY Returns
====
