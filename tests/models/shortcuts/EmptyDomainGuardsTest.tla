(* TEST
   exit: 0
   distinct: 2
*)
---- MODULE EmptyDomainGuardsTest ----
\* The guard does not read the loop variable, and has no value when the loop is empty.
EXTENDS Integers, Sequences
VARIABLE h
Init == h = <<>>
Next == \/ h = <<>> /\ h' = <<1>>
        \/ \E i \in 1..Len(h) : Head(h) = 1 /\ i = 1 /\ h' = <<>>
Inv == \A i \in DOMAIN h : Head(h) = 1 => h[i] = 1
====
---- CONFIG EmptyDomainGuardsTest ----
INIT Init NEXT Next INVARIANT Inv
====
