(* TEST
   flags: -simulate
   exit: 12
   trace: 30
*)
---- MODULE LevelInvariant ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* Without its loops the behavior would violate nothing.
VARIABLE n
Init == n = 0
Next == n' \in 0..2
Shallow == TLCGet("level") < 30
====
---- CONFIG LevelInvariant ----
INIT Init NEXT Next INVARIANT Shallow
====
