(* TEST
   exit: 0
   generated: 7368
   distinct: 500
   depth: 3
*)
---- MODULE Ways ----
\* Each way to a successor counts, and the lanes have different numbers of them.
\* Actions that read only y repeat their steps from a cache.
EXTENDS Integers
VARIABLES x, y
Init == x \in 0..99 /\ y \in {x % 5, x % 3}
Next == \/ \E i \in 1..(x % 4) : x' = (x + i) % 100 /\ y' = y
        \/ y' \in 0..y /\ y' \in {x % 3, 4} /\ x' = x
        \/ (x % 2 = 0 \/ x % 3 = 0 \/ y = 1) /\ x' = x \div 2 /\ y' = 0
        \/ (\E i \in 0..y : i > x % 3) /\ (\A i \in 1..(x % 3) : y > i \/ x > 50) /\ UNCHANGED <<x, y>>
        \/ (y' = 1 \/ y' = x % 2) /\ y' = y % 2 /\ x' = 99 - x
        \/ x' \in {x, y} /\ y' = 2 /\ UNCHANGED x
        \/ (IF x % 7 = 0 THEN y' = 3 ELSE x' = x) /\ y' \in 2..3 /\ x' \in {x, 0}
        \/ x' = x /\ y' = 4 - y /\ (y' > 1 \/ x' > 30 \/ \E i \in 1..y : i < x')
        \/ (\E i \in 0..y, j \in 0..1 : i # j /\ y' = (i + j) % 5) /\ x' = (x + y') % 100
====
---- CONFIG Ways ----
INIT Init NEXT Next
====
