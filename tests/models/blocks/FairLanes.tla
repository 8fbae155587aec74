(* TEST
   exit: 0
   generated: 5997
   distinct: 3198
   depth: 7
*)
---- MODULE FairLanes ----
\* Odd lanes need strong fairness to finish, and even lanes weak.
\* The search is long enough to start threads.
EXTENDS Integers
VARIABLES n, left, open
vars == <<n, left, open>>
Init == n \in 0..399 /\ left = 2 + (n % 3) /\ open = FALSE
Toggle == open' = ~open /\ UNCHANGED <<n, left>>
Work == left > 0 /\ (n % 2 = 0 \/ open) /\ left' = left - 1 /\ UNCHANGED <<n, open>>
Spec == /\ Init /\ [][Toggle \/ Work]_vars
        /\ WF_vars(Toggle) /\ WF_vars(n % 2 = 0 /\ Work) /\ SF_vars(n % 2 = 1 /\ Work)
Finishes == left > 0 ~> left = 0
Toggles == []<><<Toggle>>_vars
====
---- CONFIG FairLanes ----
SPECIFICATION Spec PROPERTIES Finishes Toggles
====
