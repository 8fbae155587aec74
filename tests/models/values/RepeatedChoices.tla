(* TEST
   exit: 0
   generated: 116
   distinct: 3
*)
---- MODULE RepeatedChoices ----
\* An assignment takes an element of two unlisted operands twice. The counts are TLC's.
EXTENDS Integers
VARIABLE y
Both == [a : {1, 2}] \cup [a : {2, 3}]
Init == y \in Both \cup {[a |-> 1]}
Next == \/ y' \in Both
        \/ y' \in {m \in Both : m.a >= y.a}
        \/ y' \in Both \ {y}
        \/ y' \in Both \cap {y}
        \/ y' \in [a : {1, y.a}] \cup {y} \cup [{"a"} -> 1..2]
        \/ y' \in [a : {n \in 1..100 : n < 3} \cup {2, 3}]
        \/ y' \in [a : ((1..100) \cup (2..200)) \cap (1..3)]
        \/ y' \in UNION {[a : 1..n] : n \in 1..3}
        \/ y' \in [a : UNION {1..2, 2..3, 1..2}]
        \/ y' \in [a : UNION {{1, 2}, {2, 3}}]
        \/ y.a > 0 /\ \E m \in Both : y' = m
====
---- CONFIG RepeatedChoices ----
INIT Init NEXT Next
====
