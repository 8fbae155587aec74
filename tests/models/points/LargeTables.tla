(* TEST
   exit: 0
   distinct: 300
*)
---- MODULE LargeTables ----
\* Neither half a million points for each state, nor each way through the grid.
EXTENDS Integers
VARIABLE x
size[s \in SUBSET (1..19)] == IF s = {} THEN x ELSE 1 + size[s \ {CHOOSE e \in s : TRUE}]
Ways[r \in 0..30] == [c \in 0..30 |-> IF r * c = 0 THEN 1 ELSE Ways[r - 1][c] + Ways[r][c - 1]]
RECURSIVE At(_, _, _)
At(f, key, n) == IF n = 0 THEN f[key] ELSE At(f, key, n - 1)
ASSUME Ways[30][30] = 118264581564861424
Init == x = 1
Next == x < 300 /\ x' = x + 1
Inv == /\ At(size, {3, 4}, 2) = x + 2
       /\ (IF x % 2 = 0 THEN size ELSE [size EXCEPT ![{}] = 0])[{5}] = x + 1
       /\ At([n \in Nat |-> n + x], 5, 1) = x + 5
====
---- CONFIG LargeTables ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
