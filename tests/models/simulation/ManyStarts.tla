(* TEST
   flags: -simulate num=50 -depth 2
   exit: 0
   says: each behavior draws its own
*)
(* TEST
   flags: -simulate -seed 1 -depth 2 -inv 'a < 900000000 \/ b < 900000000'
   exit: 12
*)
---- MODULE ManyStarts ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLES a, b
Init == a \in 1..1000000000 /\ b \in 1..1000000000 /\ (a + b) % 2 = 0
Next == UNCHANGED <<a, b>>
Even == (a + b) % 2 = 0
====
---- CONFIG ManyStarts ----
INIT Init NEXT Next INVARIANT Even
====
