(* TEST
   exit: 0
   distinct: 13
*)
---- MODULE ActionUnderEnabled ----
\* An action is not its truth in the step that is being taken, however it gets to the ENABLED.
EXTENDS Integers
VARIABLES x, ok
RECURSIVE Can(_, _), Narrow(_, _)
Can(n, A) == IF n = 0 THEN ENABLED A ELSE Can(n - 1, A)
Narrow(n, A) == IF n = 0 THEN ENABLED A ELSE Narrow(n - 1, A /\ x' # n)
Guarded(A) == Can(1, x < 20 /\ A)
Local(A) == LET can[n \in 0..2] == IF n = 0 THEN ENABLED A ELSE can[n - 1] IN can[2]
Init == x = 0 /\ ok = TRUE
Next == /\ x < 12 /\ x' = x + 1
        /\ ok' = /\ Guarded(x' = 77) /\ Local(x' = 77) /\ ~Guarded(x' \in {})
                 /\ Narrow(x, x' \in 1..9) = (x < 9)
Inv == ok
====
---- CONFIG ActionUnderEnabled ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
