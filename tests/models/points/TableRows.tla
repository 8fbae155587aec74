(* TEST
   exit: 0
   distinct: 6
*)
---- MODULE TableRows ----
\* A cell needs another of its own row, so no row can be built whole.
EXTENDS Integers
VARIABLE x
Choose[n \in 0..6] == [k \in 0..6 |-> IF k = 0 THEN 1 ELSE (Choose[n][k - 1] * (n - k + 1)) \div k]
Cube[a \in Nat] == [b \in 0..5 |-> [c \in 0..5 |-> IF c = 0 THEN a + b + x ELSE Cube[a][b][c - 1] + 1]]
Cell[n \in 0..5] == [low |-> n + x, high |-> Cell[n].low + 1, row |-> [k \in 0..1 |-> Cell[n].high + k]]
RECURSIVE Row(_)
Row(n) == [k \in 0..5 |-> IF k = 0 THEN n ELSE Row(n)[k - 1] + 1]
ASSUME Choose[6][3] = 20
Init == x = 0
Next == x < 5 /\ x' = x + 1
Inv == /\ Cube[7][1][x] = 8 + 2 * x
       /\ DOMAIN Cube[x][x] = 0..5
       /\ Row(x)[x] = 2 * x
====
---- CONFIG TableRows ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
