(* TEST
   exit: 0
   generated: 4
   distinct: 3
*)
---- MODULE RecursionOverAction ----
\* An action that a recursive operator is given stays an action.
EXTENDS Integers
VARIABLE x
RECURSIVE Later(_, _), Possible(_, _), All(_, _)
Later(A, n) == IF n = 0 THEN A ELSE Later(A, n - 1)
Possible(A, n) == IF n = 0 THEN ENABLED A ELSE Possible(A, n - 1)
All(sofar, n) == IF n = 0 THEN sofar ELSE All(sofar /\ x' # n + 2, n - 1)
Init == x = 0
Next == Later(x' = (x + 1) % 3, x) /\ All(x' # x, x) /\ Possible(x' = 7, x)
====
---- CONFIG RecursionOverAction ----
INIT Init NEXT Next
====
