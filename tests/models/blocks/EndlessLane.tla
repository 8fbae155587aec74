(* TEST
   workers: 1
   exit: 12
   says: Invariant Small is violated by the initial state
   says: x = 2
*)
The search ends at x = 2, so it must not wait for the invariant in the later lanes.
---- MODULE EndlessLane ----
EXTENDS Naturals
VARIABLE x
Init == x \in 0..40
Next == UNCHANGED x
Small == (\A a, b, c \in 1..(x * x * x) : a + b + c > 0) /\ x < 2
====
---- CONFIG EndlessLane ----
INIT Init NEXT Next INVARIANT Small
====
