(* TEST
   exit: 0
   generated: 82000
   distinct: 1401
   depth: 4
*)
---- MODULE ManySuccessors ----
\* One state has more successors than a block may hold. What the block made until then must not count.
EXTENDS Integers
VARIABLES n, step
Init == n \in 0..199 /\ step = 0
Next == /\ step < 3 /\ step' = step + 1
        /\ \E i \in 0..(IF n = 150 /\ step = 1 THEN 80000 ELSE n % 3) : n' = (n + i) % 500
====
---- CONFIG ManySuccessors ----
INIT Init NEXT Next CHECK_DEADLOCK FALSE
====
