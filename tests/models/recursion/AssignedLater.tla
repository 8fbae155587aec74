(* TEST
   exit: 0
   generated: 10
   distinct: 4
*)
---- MODULE AssignedLater ----
\* The arguments assign, branch, or read what the recursion assigns after it is called.
EXTENDS Integers
VARIABLES x, y
RECURSIVE Both(_, _, _), Copy(_, _), Start(_, _)
Both(n, A, B) == IF n = 0 THEN A /\ B ELSE Both(n - 1, B, A)
Copy(n, e) == IF n = 0 THEN x' = x + 1 /\ y' = e ELSE Copy(n - 1, e + 1)
Start(n, v) == IF n = 0 THEN v \in {0, 1} ELSE Start(n - 1, v)
Init == Start(2, x) /\ y = x
Next == x < 3 /\ Both(2, x >= 0 \/ y >= 0, Copy(x, x') \/ (x = 0 /\ UNCHANGED <<x, y>>))
Inv == y = x \/ y = 2 * x - 1
====
---- CONFIG AssignedLater ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
