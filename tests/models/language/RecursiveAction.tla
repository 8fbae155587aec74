(* TEST
   exit: 0
   generated: 65
   distinct: 8
*)
---- MODULE RecursiveAction ----
\* Recursive actions that branch, and that assign through a parameter.
EXTENDS Integers
VARIABLES x, y
RECURSIVE Bits(_, _, _)
Bits(target, n, value) ==
    IF n = 0 THEN target = value
    ELSE \E bit \in 0..1 : LET more == 2 * value + bit IN Bits(target, n - 1, more) /\ more % 2 = bit
Init == x = 0 /\ y = 0
Next == Bits(x', 2, 0) /\ Bits(y', 1, x') /\ Bits(x', 2, 0)
Halves == x = y \div 2
====
---- CONFIG RecursiveAction ----
INIT Init NEXT Next INVARIANT Halves
====
