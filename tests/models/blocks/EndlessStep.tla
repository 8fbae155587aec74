(* TEST
   workers: 1
   exit: 14
   says: too large
   says: x = 2
*)
The search ends at x = 2, so it must not wait for the action in the later lanes.
---- MODULE EndlessStep ----
EXTENDS Naturals, TLC
VARIABLE x
Init == x \in 0..40
Next == (\A a, b, c \in 1..(x * x * x) : a + b + c > 0) /\ Assert(x < 2, "too large") /\ UNCHANGED x
====
---- CONFIG EndlessStep ----
INIT Init NEXT Next
====
