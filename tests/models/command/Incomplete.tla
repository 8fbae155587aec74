(* TEST
   flags: -simulate num=5 -depth 10 -seed -7
   exit: 0
   says: Simulation using seed -7 and aril 0
   says: 5 traces generated
   never says: No error has been found
*)
(* TEST
   flags: -dfid 4
   exit: 0
   says: The search is incomplete
   never says: No error has been found
*)
---- MODULE Incomplete ----
EXTENDS Naturals
VARIABLE n
Init == n = 0
Next == n' = n + 1
====
---- CONFIG Incomplete ----
INIT Init NEXT Next
====
