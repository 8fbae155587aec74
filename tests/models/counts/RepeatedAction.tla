(* TEST
   exit: 0
   generated: 1121
   distinct: 80
*)
---- MODULE RepeatedAction ----
\* Each Step(1) and Step(2) comes up three times, and counts each time.
EXTENDS Integers
VARIABLE n
Init == n = 0
Step(by) == n' = (n + by) % 80
Stay == \E unused \in 1..2 : UNCHANGED n
Next == \E by \in 1..2, other \in 1..3 : Step(by) \/ (other = 1 /\ Stay) \/ (other = 2 /\ Stay)
====
---- CONFIG RepeatedAction ----
INIT Init NEXT Next
====
