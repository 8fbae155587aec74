(* TEST
   exit: 76
   says: is not in the domain
*)
---- MODULE FaultBeforeMovedGuard ----
\* The second guard is never true, but the first is evaluated before it and fails.
EXTENDS Integers, Sequences
VARIABLE h
Init == h = <<1>>
Next == Len(h) < 3 /\ h' = Append(h, 2)
Inv == \A i, j \in DOMAIN h : h[i * h[i]] > 0 /\ h[j] = 9 => i = j
====
---- CONFIG FaultBeforeMovedGuard ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
