(* TEST
   exit: 0
   says: 1 action never fired:
   says: Overflow at IdleAction.tla
   never says: never held
*)
(* TEST
   flags: -coverage 1
   exit: 0
   says: of module IdleAction>: 3:4
   says: was reached 3 times and never held
   says: End of statistics.
*)
(* TEST
   flags: -inv 'n = 0'
   exit: 12
   never says: never fired
*)
---- MODULE IdleAction ----
EXTENDS Naturals
VARIABLE n
Init == n = 0
Tick == n' = (n + 1) % 4
Overflow == /\ n > 0
            /\ n > 7
            /\ n' = 0
Next == Tick \/ Overflow
====
---- CONFIG IdleAction ----
INIT Init NEXT Next
====
