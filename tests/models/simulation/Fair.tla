(* TEST
   flags: -simulate num=20 -depth 4
   exit: 0
   never says: No error has been found
*)
---- MODULE Fair ----
EXTENDS Integers, Sequences, FiniteSets, TLC
\* Neither the end of a walk nor states that the view merges make a loop.
VARIABLE n
Init == n = 0
Next == n' = n + 1
Spec == Init /\ [][Next]_n /\ WF_n(Next)
Arrives == <>(n = 50)
Parity == n % 2
====
---- CONFIG Fair ----
SPECIFICATION Spec PROPERTY Arrives VIEW Parity
====
