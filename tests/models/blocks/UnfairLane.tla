(* TEST
   exit: 13
   says: n = 386
   says: Back to state
*)
---- MODULE UnfairLane ----
\* In one lane the work is enabled only now and then, so weak fairness lets it wait forever.
EXTENDS Integers
VARIABLES n, left, open
vars == <<n, left, open>>
Init == n \in 0..399 /\ left = 2 + (n % 3) /\ open = FALSE
Toggle == open' = ~open /\ UNCHANGED <<n, left>>
Work == left > 0 /\ (n # 386 \/ left > 1 \/ open) /\ left' = left - 1 /\ UNCHANGED <<n, open>>
Spec == Init /\ [][Toggle \/ Work]_vars /\ WF_vars(Toggle) /\ WF_vars(Work)
Finishes == <>(left = 0)
====
---- CONFIG UnfairLane ----
SPECIFICATION Spec PROPERTY Finishes
====
