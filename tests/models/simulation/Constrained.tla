(* TEST
   flags: -simulate num=2
   exit: 0
   says: The number of states generated: 7
*)
(* TEST
   flags: -generate num=2
   exit: 0
*)
(* TEST
   flags: -simulate -inv 'n < 3'
   exit: 12
   trace: 4
*)
---- MODULE Constrained ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* A state outside a constraint is checked, and rules out deadlock.
VARIABLE n
Init == n = 0
Next == n' = n + 1
Small == n < 3
====
---- CONFIG Constrained ----
INIT Init NEXT Next CONSTRAINT Small
====
