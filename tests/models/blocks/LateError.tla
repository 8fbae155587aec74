(* TEST
   exit: 75
   generated: 1105
   distinct: 978
   trace: 3
*)
---- MODULE LateError ----
\* One lane compares a number with strings. The states before it count, and those after it do not.
EXTENDS Integers
VARIABLES n, step
Word == IF n = 185 /\ step = 2 THEN n ELSE <<"a", "b", "c">>[(n % 3) + 1]
Init == n \in 0..199 /\ step = 0
Next == /\ step < 4 /\ step' = step + 1
        /\ IF Word \in {"a", "b"} THEN n' = n ELSE n' \in {n, n + 200}
====
---- CONFIG LateError ----
INIT Init NEXT Next CHECK_DEADLOCK FALSE
====
