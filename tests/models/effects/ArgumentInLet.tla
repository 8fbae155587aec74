(* TEST
   exit: 0
   distinct: 4
   workers: 1
*)
---- MODULE ArgumentInLet ----
\* The definition is evaluated at each use, but the argument in it only once.
EXTENDS Integers, TLC
VARIABLES x, y, n
Both(e) == LET same == e + 1 IN x' = same /\ y' = same
Init == x = 0 /\ y = 0 /\ n = 0
Next == n < 3 /\ Both(RandomElement(n..1000000)) /\ n' = n + 1
Inv == x = y
====
---- CONFIG ArgumentInLet ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
