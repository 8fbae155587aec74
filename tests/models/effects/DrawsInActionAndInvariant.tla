(* TEST
   flags: -seed 1
   exit: 12
   trace: 5
   never says: cannot be generated again
*)
---- MODULE DrawsInActionAndInvariant ----
EXTENDS Naturals, TLC
VARIABLES sum, n
Init == sum = 0 /\ n = 0
Next == n' = n + 1 /\ \E way \in 1..2 : sum' = sum + way * 1000 + RandomElement(1..(999 + n))
Inv == RandomElement(1..(5 + n)) > 0 /\ (n < 4 \/ sum < 8000)
====
