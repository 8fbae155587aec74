(* TEST
   exit: 0
   generated: 10
   distinct: 5
*)
---- MODULE InstanceWithParameter ----
\* Each use of the instance has its own substitution, also inside a recursion.
EXTENDS Integers
VARIABLE x
By(k) == INSTANCE Stepper WITH v <- x, Stride <- k
Init == x = 0
Next == \E k \in {1, x + 1} : By(k)!Step
Sums == \A k \in 0..x : By(k)!After(2) = x + 2 * k
====
---- MODULE Stepper ----
EXTENDS Integers
CONSTANT Stride
VARIABLE v
Step == v' = (v + Stride) % 5
RECURSIVE After(_)
After(n) == IF n = 0 THEN v ELSE Stride + After(n - 1)
====
---- CONFIG InstanceWithParameter ----
INIT Init NEXT Next INVARIANT Sums
====
