(* TEST
   exit: 0
   distinct: 4
   workers: 1
*)
---- MODULE OnceForEachArgument ----
\* An argument has its effect at its first use, and only then, also where a recursion shares it.
EXTENDS Integers, TLC
VARIABLE x
Tick(k) == IF TLCSet(k, TLCGet(k) + 1) THEN TLCGet(k) ELSE 0
RECURSIVE Twice(_, _), Late(_, _)
Twice(n, a) == IF n = 0 THEN a + a ELSE Twice(n - 1, a)
Late(n, a) == IF n = 0 THEN (IF TLCSet(1, 40) THEN a ELSE 0) ELSE Late(n - 1, a)
Init == x = 0
Next == /\ x < 3 /\ x' = x + 1
        /\ TLCSet(1, 0)
        /\ Twice(x, Tick(1)) = 2 /\ Twice(x, Tick(1)) = 4
        /\ 10 = LET t == Tick(1) IN Twice(x, t) + t + 1
        /\ Late(x, TLCGet(1)) = 40
        /\ 0 = LET r == RandomElement(x..1000000) IN Twice(x, r) - 2 * r
        /\ 0 = LET r == RandomElement(x'..1000000) IN r - r
====
---- CONFIG OnceForEachArgument ----
INIT Init NEXT Next CHECK_DEADLOCK FALSE
====
