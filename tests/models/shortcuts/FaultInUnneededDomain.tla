(* TEST
   exit: 76
   says: Expected a set
*)
---- MODULE FaultInUnneededDomain ----
\* No test needs the variable j, since the guard is false. Its domain is evaluated all the same.
EXTENDS Integers
VARIABLES s, t
Init == s = {1, 2} /\ t = 3
Next == UNCHANGED <<s, t>>
Inv == \A i \in s : \A j \in t : i > 5 => i = j
====
---- CONFIG FaultInUnneededDomain ----
INIT Init NEXT Next INVARIANT Inv
====
