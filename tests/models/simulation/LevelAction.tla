(* TEST
   flags: -simulate -seed 1
   exit: 12
   trace: 11
*)
---- MODULE LevelAction ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* Without its loops the behavior would have a step that is not possible.
VARIABLE n
Init == n = 0
Next == IF TLCGet("level") < 10 THEN n' = 1 - n ELSE n' = 5
Low == n < 5
====
---- CONFIG LevelAction ----
INIT Init NEXT Next INVARIANT Low
====
