(* TEST
   exit: 0
   distinct: 2
*)
---- MODULE OverrideBesideRecursion ----
\* The override has all levels found again, and that must end.
EXTENDS Integers
VARIABLE v
---- MODULE Inner ----
CONSTANT Map(_)
RECURSIVE Rec(_, _)
Rec(n, p) == IF n <= 0 THEN Map(p) ELSE Rec(n - 1, n) + 1
====
I == INSTANCE Inner WITH Map <- LAMBDA x : <<x, x>>[1]
CONSTANT Step(_)
Impl(p) == v' = p
Init == v = 0
Next == Step(I!Rec(1, 0))
====
---- CONFIG OverrideBesideRecursion ----
CONSTANT Step <- Impl INIT Init NEXT Next
====
