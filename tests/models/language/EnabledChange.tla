(* TEST
   exit: 0
   distinct: 2
*)
---- MODULE EnabledChange ----
\* Under ENABLED a free variable can change, wherever the <<A>>_v stands, unless it is kept later.
EXTENDS Integers
VARIABLES a, b
Changes(A) == <<A>>_<<a, b>>
RECURSIVE Deep(_)
Deep(n) == IF n = 0 THEN <<a' = a>>_<<a, b>> ELSE Deep(n - 1)
Init == a = 0 /\ b = 0
Next == a' = 1 - a /\ b' = b
Inv == /\ ENABLED \E i \in {a} : <<a' = i>>_<<a, b>>
       /\ ENABLED Changes(a' = a)
       /\ ENABLED Deep(a)
       /\ ENABLED (a < 5 /\ Changes(a' = 1 - a) /\ b' = b)
       /\ ~ENABLED (Changes(a' = a) /\ b' = b)
       /\ ~ENABLED (Deep(a) /\ UNCHANGED b)
       /\ ~ENABLED \E i \in {a} : <<a' = i>>_a
       /\ ENABLED (<<a' = 1 - a>>_<<a + 1>> \/ FALSE)
====
---- CONFIG EnabledChange ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
