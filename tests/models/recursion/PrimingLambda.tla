(* TEST
   exit: 0
   distinct: 10
*)
---- MODULE PrimingLambda ----
\* An operator that primes its parameter, with an argument that depends on the state.
EXTENDS Integers
VARIABLES x, y
RECURSIVE Pass(_, _, _), Grow(_, _, _)
Pass(Op(_), e, n) == IF n = 0 THEN Op(e) ELSE Pass(Op, e, n - 1)
Grow(Op(_), e, n) == IF n = 0 THEN Op(e) ELSE Grow(Op, e + x, n - 1)
Init == x = 0 /\ y = 0
Next == x < 9 /\ Pass(LAMBDA e : e' = e + 1, x, x) /\ y' = Grow(LAMBDA e : e', 0, x)
Inv == y = x * (x - 1)
====
---- CONFIG PrimingLambda ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
