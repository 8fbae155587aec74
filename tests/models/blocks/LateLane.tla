(* TEST
   exit: 11
   generated: 1515
   distinct: 990
   trace: 4
*)
(* TEST
   flags: -inv 'n = 185 => step < 2'
   exit: 12
   generated: 843
   distinct: 586
   trace: 3
*)
(* TEST
   flags: -inv 'step = 2 /\ n = 185 => {n} = <<>>'
   exit: 76
   generated: 843
   distinct: 586
   trace: 3
*)
---- MODULE LateLane ----
\* One late state of a wide level is stuck, violates the invariant, or cannot evaluate it.
EXTENDS Integers
VARIABLES n, step
Init == n \in 0..199 /\ step = 0
Next == /\ step = 3 => n # 190
        /\ step < 6 /\ step' = step + 1
        /\ n' \in {n, n - (n % 3)}
====
---- CONFIG LateLane ----
INIT Init NEXT Next
====
