(* TEST
   exit: 11
   trace: 3
   says: Error: Deadlock reached.
   never says: No error
*)
(* TEST
   flags: -deadlock -fp 3 -fpmem 0.5 -gzip -noGenerateSpecTE -modelcheck
   exit: 0
   generated: 3
   distinct: 3
   depth: 3
   says: Model checking completed. No error has been found.
   never says: never fired
*)
---- MODULE Deadlock ----
EXTENDS Naturals
VARIABLE n
Init == n = 0
Next == n < 2 /\ n' = n + 1
====
---- CONFIG Deadlock ----
INIT Init NEXT Next
====
