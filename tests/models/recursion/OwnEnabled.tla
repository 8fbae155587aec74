(* TEST
   exit: 0
   distinct: 10
*)
---- MODULE OwnEnabled ----
\* Each level of these recursions looks for one more state.
EXTENDS Integers
VARIABLE x
RECURSIVE Room(_, _)
Room(n, from) == n = 0 \/ ENABLED (x' = from + 1 /\ x' < 10 /\ Room(n - 1, from + 1))
fits[n \in Nat] == IF n = 0 THEN TRUE ELSE ENABLED (x' = n /\ x + x' < 10 /\ fits[n - 1])
Init == x = 0
Next == x < 9 /\ x' = x + 1
Inv == \A n \in 0..11 : Room(n, x) = (x + n < 10) /\ fits[n] = (x + n < 10)
Always == [](Room(9 - x, x))
====
---- CONFIG OwnEnabled ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE PROPERTY Always
====
