(* TEST
   exit: 0
   distinct: 4
   workers: 1
*)
---- MODULE LaterBranch ----
\* The second branch sees the successor that the first has added.
EXTENDS Naturals, TLC
VARIABLE n
Init == n = 0
Next == n < 1 /\ (n' = 1 \/ n' = 10 * TLCGet("distinct") \/ n' = 100 * TLCGet("queue"))
Inv == n \in {0, 1, 20, 200}
====
---- CONFIG LaterBranch ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
