(* TEST
   flags: -simulate num=7 -depth 5
   exit: 0
   says: The number of states generated: 36
   says: 7 traces generated
   never says: No error has been found
*)
(* TEST
   flags: -simulate num=1 -depth 6
   exit: 12
   trace: 7
*)
(* TEST
   flags: -simulate num=3 -depth 6 -continue
   exit: 12
   trace: 21
*)
---- MODULE Bounds ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* The depth counts steps.
VARIABLE n
Init == n = 0
Next == n' = n + 1
Small == n < 6
====
---- CONFIG Bounds ----
INIT Init NEXT Next INVARIANT Small
====
