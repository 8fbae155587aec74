(* TEST
   flags: -generate num=3 -depth 3
   exit: 0
   says: The number of states generated: 10
*)
---- MODULE RareBranch ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* Draws that miss the one enabled branch make no deadlock.
VARIABLE n
Init == n = 0
Next == \E k \in n..(n + 50000) : k = n + 49999 /\ n' = k
====
---- CONFIG RareBranch ----
INIT Init NEXT Next
====
