(* TEST
   exit: 0
   generated: 4
   distinct: 3
*)
(* TEST
   flags: -inv 'x # 3'
   exit: 12
   trace: 4
*)
---- MODULE OutsideConstraint ----
\* A state outside the constraint is checked and rules out deadlock, but is not stored.
EXTENDS Integers, TLC
VARIABLE x
Init == x = 0
Next == x' = x + 1
Bounded == x < 3
Level == TLCGet("level") = x + 1
====
---- CONFIG OutsideConstraint ----
INIT Init NEXT Next CONSTRAINT Bounded INVARIANT Level
====
