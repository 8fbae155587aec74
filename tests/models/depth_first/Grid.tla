(* TEST
   flags: -dfid 31
   exit: 0
   distinct: 900
   generated: 1830
   depth: 30
   says: No error has been found
*)
(* TEST
   flags: -dfid 29
   exit: 0
   distinct: 870
   says: depth limit
   never says: No error has been found
*)
(* TEST
   flags: -dfid 31 -inv 'x # 7 \/ y # 20'
   exit: 12
   trace: 21
*)
---- MODULE Grid ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLES x, y
Init == x \in 0..29 /\ y = 0
Next == \/ y' = (y + 1) % 30 /\ UNCHANGED x
        \/ x' = (x + 1) % 30 /\ UNCHANGED y
====
---- CONFIG Grid ----
INIT Init NEXT Next
====
