(* TEST
   exit: 13
   says: leaves seen free
   says: Add UNCHANGED seen to the action
   never says: leaves n
*)
---- MODULE FairnessWithFreeVariable ----
EXTENDS Integers
VARIABLES n, seen
Count == n < 2 /\ n' = n + 1
Look == n = 2 /\ IF seen THEN FALSE ELSE seen' = TRUE /\ UNCHANGED n
Next == (Count /\ UNCHANGED seen) \/ Look
Spec == n = 0 /\ seen = FALSE /\ [][Next]_<<n, seen>> /\ WF_<<n, seen>>(Count) /\ SF_<<n, seen>>(Look)
Returns == []<>(n = 0)
====
---- CONFIG FairnessWithFreeVariable ----
SPECIFICATION Spec PROPERTY Returns CHECK_DEADLOCK FALSE
====
