(* TEST
   exit: 0
   distinct: 4
   never says: "unused"
   says: "used"
*)
---- MODULE UnusedArguments ----
\* An argument that is never used does not fail, run for ever, print or set a register.
EXTENDS Integers, TLC
VARIABLE x
RECURSIVE Drop(_, _), Keep(_, _), Endless(_), Pick(_, _, _, _), Fact(_)
Drop(n, a) == IF n = 0 THEN 0 ELSE Drop(n - 1, a + 1)
Keep(n, a) == IF n = 0 THEN a ELSE Keep(n - 1, a)
Endless(n) == Endless(n + 1) + Endless(n + 2)
Pick(n, c, a, b) == IF n > 0 THEN Pick(n - 1, c, a, b) ELSE IF c THEN a ELSE b
Fact(n) == Pick(1, n = 0, 1, n * Fact(n - 1))
Init == x = 0
Next == x < 3 /\ x' = x + 1
Inv == /\ TLCSet(1, 0)
       /\ Drop(x, 1 \div (x - x)) = 0
       /\ Drop(x, Endless(x)) = 0
       /\ Drop(x, CHOOSE n \in 1..2000000000 : n + x < 0) = 0
       /\ Drop(x, Assert(x < 0, "unused")) = 0
       /\ Drop(x, Print("unused", x)) = 0
       /\ Drop(x, IF TLCSet(1, 5) THEN x ELSE 0) = 0 /\ TLCGet(1) = 0
       /\ Keep(x, Print("used", x)) = x
       /\ Fact(x + 2) = <<2, 6, 24, 120>>[x + 1]
====
---- CONFIG UnusedArguments ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
