(* TEST
   exit: 75
   says: both are zero
*)
---- MODULE AssertInInit ----
\* The assertion fails, though a later conjunct rules that state out.
EXTENDS Integers, TLC
VARIABLES x, y
Init == x \in 0..1 /\ y \in x..2 /\ Assert(x + y > 0, "both are zero") /\ x > 0
Next == UNCHANGED <<x, y>>
====
---- CONFIG AssertInInit ----
INIT Init NEXT Next
====
