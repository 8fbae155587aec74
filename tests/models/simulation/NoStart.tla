(* TEST
   flags: -simulate
   exit: 151
   says: nothing to simulate
*)
---- MODULE NoStart ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLE n
Init == n \in {}
Next == UNCHANGED n
====
---- CONFIG NoStart ----
INIT Init NEXT Next
====
