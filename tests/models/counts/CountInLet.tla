(* TEST
   exit: 12
   trace: 2
   workers: 1
*)
---- MODULE CountInLet ----
EXTENDS Naturals, TLC
VARIABLE n
Init == n = 0
Next == LET found == TLCGet("distinct") IN n = 0 /\ \E way \in 1..3 : n' = found
Small == n < 2
====
---- CONFIG CountInLet ----
INIT Init NEXT Next INVARIANT Small CHECK_DEADLOCK FALSE
====
