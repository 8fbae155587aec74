(* TEST
   exit: 0
*)
---- MODULE SetOfInfiniteSets ----
\* Its elements cannot be compared, but they can be gone through.
EXTENDS Integers
ASSUME \A S \in {Nat, Int} : 1 \in S
ASSUME \E S \in {Nat, Int} : -1 \in S
ASSUME -1 \in UNION {Nat, Int}
====
---- CONFIG SetOfInfiniteSets ----
====
