(* TEST
   exit: 0
   generated: 13
   distinct: 6
*)
---- MODULE NestedEnabled ----
\* ENABLED in the initial predicate, in an action, under a prime and inside itself.
EXTENDS Integers
VARIABLES x, y
Climb == x < 2 /\ x' = x + 1 /\ y' = y
Wrap == ~ENABLED Climb /\ y' = 1 - y /\ x' = 0
Jump == x' \in 1..2 /\ y' = y /\ (ENABLED Wrap)'
Init == x = 0 /\ y = 0 /\ ENABLED Climb
Next == Climb \/ Wrap \/ Jump
Exact == (ENABLED Wrap <=> x = 2) /\ (ENABLED <<Jump>>_<<x, y>> <=> x # 2)
====
---- CONFIG NestedEnabled ----
INIT Init NEXT Next INVARIANT Exact
====
