(* TEST
   exit: 0
   generated: 2738
   distinct: 1081
   depth: 6
*)
---- MODULE ViewOfLanes ----
\* The first state with a view stands for all, and its hidden part decides what follows.
\* So the counts depend on the order of a block's successors.
EXTENDS Integers
VARIABLES x, y, hidden
Init == x \in 0..149 /\ y = 0 /\ hidden \in {x % 4, 3}
Next == /\ y < 5 /\ y' = y + 1
        /\ \/ \E i \in 0..hidden : x' = (x + 5 * i) % 200 /\ hidden' = (x + i) % 4
           \/ x % 3 = 0 /\ x' = x \div 3 /\ hidden' = 0
View == IF x % 10 = 0 THEN <<x, y, hidden>> ELSE <<x, y>>
====
---- CONFIG ViewOfLanes ----
INIT Init NEXT Next VIEW View CHECK_DEADLOCK FALSE
====
