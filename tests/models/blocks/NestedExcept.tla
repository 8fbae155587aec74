(* TEST
   exit: 0
   generated: 800
   distinct: 800
   depth: 4
*)
---- MODULE NestedExcept ----
\* The paths differ by lane. In some, two updates meet, one changes nothing,
\* or a key is outside the domain.
EXTENDS Integers
VARIABLES n, f, step
a == (n % 3) + 1
b == (n % 4) + 1
c == n % 5
Start == [i \in 1..3 |-> [count |-> i, row |-> <<n, 0>>]]
Init == n \in 0..199 /\ f = Start /\ step = 0
Next == /\ step' = step + 1 /\ n' = n
        /\ \/ step = 0 /\ f' = [f EXCEPT ![a].count = @ + c, ![b].count = 2 * @]
           \/ step = 1 /\ f' = [f EXCEPT ![b].row[a] = @ + c]
           \/ step = 2 /\ f' = [f EXCEPT ![a] = [@ EXCEPT !.row = [@ EXCEPT ![2] = @ + 100]]]
Count(i) == (IF i = a THEN i + c ELSE i) * (IF i = b THEN 2 ELSE 1)
Cell(i, j) == Start[i].row[j] + (IF step > 1 /\ i = b /\ j = a THEN c ELSE 0)
                              + (IF step > 2 /\ i = a /\ j = 2 THEN 100 ELSE 0)
Right == step > 0 => f = [i \in 1..3 |-> [count |-> Count(i), row |-> <<Cell(i, 1), Cell(i, 2)>>]]
====
---- CONFIG NestedExcept ----
INIT Init NEXT Next INVARIANT Right CHECK_DEADLOCK FALSE
====
