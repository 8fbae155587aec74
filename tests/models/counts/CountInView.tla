(* TEST
   exit: 0
   workers: 1
   says: <<"view", 1, 2>>
*)
---- MODULE CountInView ----
EXTENDS Naturals, TLC
VARIABLE n
Init == n = 0
Next == n = 0 /\ n' = 1
View == IF PrintT(<<"view", n, TLCGet("generated")>>) THEN n ELSE 0
====
---- CONFIG CountInView ----
INIT Init NEXT Next VIEW View CHECK_DEADLOCK FALSE
====
