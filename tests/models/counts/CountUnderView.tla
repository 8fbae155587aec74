(* TEST
   flags: -dfid 10
   exit: 151
   says: could let it take another step
*)
---- MODULE CountUnderView ----
EXTENDS Naturals, TLC
VARIABLES n, hidden
Init == n = 0 /\ hidden = 0
Next == n < 2 /\ n' = n + 1 /\ hidden' \in {1, 2}
Third == TLCGet("generated") # 2
Shown == n
====
---- CONFIG CountUnderView ----
INIT Init NEXT Next VIEW Shown CONSTRAINT Third CHECK_DEADLOCK FALSE
====
