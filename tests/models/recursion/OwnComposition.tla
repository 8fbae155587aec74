(* TEST
   exit: 0
   distinct: 5
   depth: 5
*)
---- MODULE OwnComposition ----
\* A step is made of x small ones, so it doubles x.
EXTENDS Integers
VARIABLE x
RECURSIVE Power(_)
Power(n) == IF n = 1 THEN x' = x + 1 ELSE (x' = x + 1) \cdot Power(n - 1)
Init == x = 1
Next == x < 16 /\ \E n \in {x} : Power(n)
Inv == x \in {1, 2, 4, 8, 16}
====
---- CONFIG OwnComposition ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
