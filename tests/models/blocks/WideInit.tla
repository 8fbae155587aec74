(* TEST
   exit: 0
   generated: 1462
   distinct: 678
   depth: 1
*)
(* TEST
   flags: -inv 'a # 10 \/ b # 5 \/ c # 2'
   exit: 12
   says: is violated by the initial state
*)
---- MODULE WideInit ----
\* The leading choices fill the lanes. The guards after them drop some lanes and multiply others.
EXTENDS Integers
VARIABLES a, b, set, c
Init == /\ a \in 0..11 /\ b \in 0..5 /\ set \in SUBSET (1..3)
        /\ b = 0 \/ a % 2 = 0 \/ a \in set
        /\ IF b = 0 THEN c = 0 ELSE c \in set \cup {a \div b}
        /\ c # 3 \/ a > b
Next == UNCHANGED <<a, b, set, c>>
====
---- CONFIG WideInit ----
INIT Init NEXT Next
====
