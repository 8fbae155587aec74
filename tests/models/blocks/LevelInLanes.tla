(* TEST
   exit: 0
   generated: 1360
   distinct: 320
   depth: 4
*)
(* TEST
   flags: -invlevel 5
   exit: 12
   trace: 5
*)
---- MODULE LevelInLanes ----
\* The action, the constraint and the invariant read the level. States past the constraint are seen before.
EXTENDS Integers, TLC
VARIABLES lane, at
Init == lane \in 1..80 /\ at = 1
Next == \E back \in 1..4 : lane' = lane /\ at' = IF back > TLCGet("level") \/ at = 4 THEN 1 ELSE at + 1
Shallow == TLCGet("level") <= 4
Inv == at <= TLCGet("level")
====
---- CONFIG LevelInLanes ----
INIT Init NEXT Next CONSTRAINT Shallow INVARIANT Inv
====
