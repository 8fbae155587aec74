(* TEST
   exit: 12
   trace: 5
   says: Invariant NoEcho is violated
*)
---- MODULE ReorderedWitness ----
\* Each guard reads few of the four variables, so the loops run in another order.
EXTENDS Integers, Sequences
VARIABLE h
Init == h = <<>>
Next == Len(h) < 5 /\ \E kind \in 1..3 : h' = Append(h, kind)
NoEcho == \A i, j, k, l \in DOMAIN h :
    h[i] = 1 /\ h[k] = 3 /\ i < k /\ h[j] = 1 /\ j > k /\ h[l] = 3 => l < j
====
---- CONFIG ReorderedWitness ----
INIT Init NEXT Next INVARIANT NoEcho CHECK_DEADLOCK FALSE
====
