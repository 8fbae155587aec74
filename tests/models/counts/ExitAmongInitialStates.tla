(* TEST
   exit: 12
   workers: 1
*)
---- MODULE ExitAmongInitialStates ----
EXTENDS Naturals, TLC
VARIABLE n
Init == n \in 1..4
Next == UNCHANGED n
Stop == n = 2 => TLCSet("exit", TRUE)
NotFour == n # 4
====
---- CONFIG ExitAmongInitialStates ----
INIT Init NEXT Next CONSTRAINT Stop INVARIANT NotFour CHECK_DEADLOCK FALSE
====
