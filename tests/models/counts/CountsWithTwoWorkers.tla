(* TEST
   flags: -workers 2
   workers: 1
   exit: 0
   says: only estimates with several workers
*)
---- MODULE CountsWithTwoWorkers ----
EXTENDS Naturals, TLC
VARIABLE n
Init == n = 0
Next == n' = (n + 1) % 3
Inv == TLCGet("distinct") < 10
====
