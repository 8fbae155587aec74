(* TEST
   exit: 0
   generated: 5121
   distinct: 512
*)
---- MODULE GrowingValuesMeet ----
\* The fingerprint of a long value follows from that of the shorter one. Built anew, it must be the same.
EXTENDS Integers, Sequences, FiniteSets, TLC, Bags
VARIABLES set, map, bag, list
Init == set = {} /\ map = <<>> /\ bag = EmptyBag /\ list = <<>>
Add(n) == IF n \in set THEN UNCHANGED <<set, map, bag, list>> ELSE
    /\ set' = set \cup {n} /\ map' = (n :> {n}) @@ map /\ bag' = bag (+) SetToBag({<<n>>})
    /\ list' = Append(list, Len(list))
Rebuild == /\ set' = {10 - n : n \in {10 - m : m \in set}} /\ map' = [n \in set |-> {n}]
           /\ bag' = SetToBag({<<n>> : n \in set}) /\ list' = [i \in 1..Cardinality(set) |-> i - 1]
Next == Rebuild \/ \E n \in 1..9 : Add(n)
====
---- CONFIG GrowingValuesMeet ----
INIT Init NEXT Next
====
