(* TEST
   exit: 13
   workers: 1
*)
---- MODULE ExitAfterLoop ----
EXTENDS Naturals, TLC
VARIABLE n
Next == IF n < 2 THEN n' \in {1 - n, n + 1} ELSE n' = n + 1
Spec == n = 0 /\ [][Next]_n /\ WF_n(Next)
Stop == n = 6 => TLCSet("exit", TRUE)
Arrives == <>(n = 100)
====
---- CONFIG ExitAfterLoop ----
SPECIFICATION Spec CONSTRAINT Stop PROPERTY Arrives CHECK_DEADLOCK FALSE
====
