(* TEST
   exit: 0
   generated: 1092
   distinct: 346
   depth: 2
*)
---- MODULE UnchangedInFilter ----
\* The filter of an infinite set is tested later and lane by lane, each time with that lane's step.
EXTENDS Integers
VARIABLES x, kept
IfKept == {n \in Nat : UNCHANGED x}
Init == x \in 0..199 /\ kept = FALSE
Next == \/ x' = x - (x % 3) /\ kept' = (1 \in {n \in Nat : UNCHANGED x})
        \/ x' = x - (x % 2) /\ {1, 2} \subseteq IfKept /\ kept' = TRUE
        \/ x' = x - (x % 5) /\ kept' = (x \in IfKept \cup {-1})
Right == [][/\ kept' = (x' = x)
            /\ kept' = (1 \in {n \in Nat : UNCHANGED x})
            /\ kept' = (<<x>> \in [{1} -> IfKept])]_<<x, kept>>
====
---- CONFIG UnchangedInFilter ----
INIT Init NEXT Next PROPERTY Right
====
