(* TEST
   flags: -config Cases14.cfg
   exit: 13
   says: Temporal property Cases was violated
*)
(* TEST
   flags: -config Cases15.cfg
   exit: 151
   says: more than 16384 cases
*)
(* TEST
   flags: -config Transitions10.cfg
   exit: 0
   says: No error
*)
(* TEST
   flags: -config Transitions11.cfg
   exit: 151
   says: more than 100000 transitions
*)
(* TEST
   flags: -config Transitions13.cfg
   exit: 151
   says: more than 4096 transitions
*)
(* TEST
   flags: -config Instances100001.cfg
   exit: 151
   says: at most 100000 elements
*)
(* TEST
   flags: -config NestedInstances.cfg
   exit: 151
   says: the product of their sets
*)
(* TEST
   flags: -config NestedFairness.cfg
   exit: 151
   says: the product of their sets
*)
(* TEST
   flags: -config Equivalences.cfg
   exit: 151
   says: more than 200000 parts
*)
---- MODULE Liveness ----
EXTENDS Naturals
CONSTANT N
VARIABLE x
Spec == x = 0 /\ [][x' = x]_x
Cases == \E i \in 1..N : []<>(x < i) /\ []<>(x > i)
Transitions == \E i \in 1..N : [](x # i)
Instances == \A i \in 1..N : <>(x < i)
Nested == \A i \in 1..N : \A j \in 1..N : \A k \in 1..N : <>(x < i + j + k)
FairSpec == Spec /\ \A i \in 1..N : \E j \in 1..N : \A k \in 1..N : WF_x(x' = i + j + k)
RECURSIVE Parity(_)
Parity(n) == IF n = 0 THEN <>(x = 0) ELSE <>(x = n) <=> Parity(n - 1)
Equivalences == Parity(N)
====
