(* TEST
   exit: 0
   distinct: 4
*)
---- MODULE PartialFunctions ----
\* Each function has no value at 0, where it is never applied.
EXTENDS Integers
VARIABLE x
Inverse(k) == [i \in 0..4 |-> (12 * k) \div i]
down[i \in -1..4] == IF i = 1 THEN x ELSE down[i - 1] + 1
RECURSIVE Sum(_, _), Bump(_, _), Same(_, _)
Sum(f, n) == IF n = 0 THEN 0 ELSE f[n] + Sum(f, n - 1)
Bump(f, n) == IF n = 0 THEN f ELSE Bump([f EXCEPT ![n] = @ + 1], n - 1)
Same(f, n) == IF n = 0 THEN f ELSE Same(f, n - 1)
Init == x = 1
Next == x < 4 /\ x' = x + 1
Inv == /\ (IF x > 2 THEN Inverse(x) ELSE Inverse(0 + x))[1] = 12 * x
       /\ (CASE x = 0 -> <<>> [] OTHER -> Inverse(x))[2] = 6 * x
       /\ LET f == IF x > 0 THEN down ELSE <<>> IN f[1] + f[2] = 2 * x + 1
       /\ [a |-> Inverse(x), b |-> x].a[3] = 4 * x
       /\ <<x, Inverse(x)>>[2][4] = 3 * x
       /\ [Inverse(x) EXCEPT ![1] = @ + 1][1] = 12 * x + 1
       /\ [down EXCEPT ![1] = 0, ![9] = 0][2] = x + 1
       /\ [[k \in 1..2 |-> down] EXCEPT ![1][2] = 7][1][x] = IF x = 2 THEN 7 ELSE 2 * x - 1
       /\ DOMAIN (IF x > 0 THEN down ELSE <<>>) = -1..4
       /\ DOMAIN [down EXCEPT ![1] = 0] = -1..4
       /\ Sum(down, 2) = 2 * x + 1
       /\ Sum(Bump(down, x), 1) = x + 1
       /\ Same(down, x)[3] = x + 2
====
---- CONFIG PartialFunctions ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
