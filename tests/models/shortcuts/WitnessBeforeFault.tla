(* TEST
   exit: 0
   distinct: 1
*)
---- MODULE WitnessBeforeFault ----
\* In the written order a witness comes first. In the other order, the division by zero would.
EXTENDS Integers
VARIABLE s
Init == s = {1, 2}
Next == UNCHANGED s
Inv == \E i, j \in s : i > 0 /\ j > 0 /\ 4 \div (j - 2) < 0 /\ i = 2
====
---- CONFIG WitnessBeforeFault ----
INIT Init NEXT Next INVARIANT Inv
====
