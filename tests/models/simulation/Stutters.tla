(* TEST
   flags: -simulate -seed 1
   exit: 13
   says: Stuttering
*)
---- MODULE Stutters ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLE n
Init == n = 0
Next == n' = n + 1
Arrives == <>(n = 3)
====
---- CONFIG Stutters ----
INIT Init NEXT Next PROPERTY Arrives
====
