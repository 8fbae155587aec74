(* TEST
   flags: -simulate num=1 -depth -1
   exit: 12
   trace: 40001
   says: last = <<20000>>
*)
---- MODULE Long ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* The states of a long behavior are put away, and are there again for its trace.
VARIABLES n, last
Init == n = 0 /\ last = <<0>>
Next == n' = n + 1 /\ last' = <<n + 1>>
Short == n < 40000
====
---- CONFIG Long ----
INIT Init NEXT Next INVARIANT Short
====
