(* TEST
   exit: 0
   says: every temporal property holds vacuously
*)
---- MODULE Vacuous ----
\* A pass that rests on there being no behavior comes with a warning.
EXTENDS Integers
VARIABLE x
Init == x = 0
Next == x' = x + 1
Spec == Init /\ [][Next]_x /\ WF_x(Next)
Bounded == x < 3
Absurd == <>(x < 0)
====
---- CONFIG Vacuous ----
SPECIFICATION Spec CONSTRAINT Bounded PROPERTY Absurd
====
