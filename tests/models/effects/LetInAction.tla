(* TEST
   exit: 0
   distinct: 4
   workers: 1
*)
---- MODULE LetInAction ----
\* In an action each use of a definition reads the register again. Once every variable has its
\* value the rest is an expression, and there a definition is evaluated once.
EXTENDS Integers, TLC
VARIABLES x, y
Init == x = 0 /\ LET r == TLCGet(1) IN TLCSet(1, 1) /\ r = 1 /\ TLCSet(1, 2) /\ y = r
Next == /\ x < 3 /\ TLCSet(1, 0)
        /\ LET r == TLCGet(1) IN r = 0 /\ TLCSet(1, 1) /\ x' = x + r
        /\ y' = LET r == TLCGet(1) IN IF r = 1 /\ TLCSet(1, 5) THEN r + 1 ELSE 0
        /\ LET r == TLCGet(1) IN r = 5 /\ TLCSet(1, 6) /\ r = 5
Inv == y = 2
====
---- CONFIG LetInAction ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
