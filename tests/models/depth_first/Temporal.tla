(* TEST
   flags: -dfid 5
   exit: 151
   says: cannot check the temporal property Arrives
*)
---- MODULE Temporal ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLE n
Init == n = 0
Next == n' = 1
Arrives == <>(n = 1)
====
---- CONFIG Temporal ----
INIT Init NEXT Next PROPERTY Arrives
====
