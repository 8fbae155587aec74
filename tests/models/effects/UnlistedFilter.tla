(* TEST
   exit: 12
   trace: 4
   workers: 1
*)
---- MODULE UnlistedFilter ----
\* What is known of the members of such a set holds only while the register stays the same.
EXTENDS Naturals, Sequences, TLC
VARIABLE n
ASSUME TLCSet(1, 0)
Short == {s \in Seq(Nat) : Len(s) + TLCGet(1) < 4}
Lift == [k \in Nat |-> k + TLCGet(1)]
RECURSIVE At(_, _)
At(f, k) == IF k = 0 THEN f[0] ELSE At(f, k - 1)
Init == n = 0
Next == n < 9 /\ n' = n + 1 /\ TLCSet(1, n')
Inv == At(Lift, 3) = n /\ <<7>> \in Short
====
---- CONFIG UnlistedFilter ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
