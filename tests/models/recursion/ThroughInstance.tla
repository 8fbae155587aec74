(* TEST
   exit: 0
   generated: 4
   distinct: 4
*)
---- MODULE ThroughInstance ----
\* The variable that is primed is a substitute. In the instance, ENABLED may give v any value.
EXTENDS Integers
VARIABLE x
Plain == INSTANCE Stepper WITH v <- x
Even(k) == INSTANCE Stepper WITH v <- k * x
Init == x = 0
Next == x < 3 /\ Plain!Step
Inv == Plain!CanBeOdd /\ Even(2)!CanBeOdd
====
---- CONFIG ThroughInstance ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
