(* TEST
   exit: 151
   says: The recursion of Wrap cannot be checked
*)
---- MODULE GrowingLambda ----
\* Each level of the recursion has another operator, which is refused.
EXTENDS Integers
RECURSIVE Wrap(_, _)
Wrap(Op(_), n) == IF n = 0 THEN Op(0) ELSE Wrap(LAMBDA v : Op(v + n), n - 1)
ASSUME Wrap(LAMBDA v : v, 3) = 6
====
---- CONFIG GrowingLambda ----
====
