(* TEST
   exit: 0
   generated: 2014
   distinct: 907
   depth: 7
*)
(* TEST
   flags: -inv 'x # 185 \/ y # 3'
   exit: 12
   generated: 1261
   distinct: 678
   trace: 4
*)
---- MODULE Constraints ----
\* Each constraint excludes other lanes, initial ones too. An excluded state is still checked.
EXTENDS Integers
VARIABLES x, y
Init == x \in 0..199 /\ y = 0
Next == \/ y' = y + 1 /\ x' = x
        \/ y' = y /\ x' = (7 * x + y) % 200
Low == y <= 2 + (x % 5)
Sparse == x % 11 # 0
Near == x' = x \/ (x' - x) % 3 = y % 3
====
---- CONFIG Constraints ----
INIT Init NEXT Next CONSTRAINTS Low Sparse ACTION_CONSTRAINT Near
====
