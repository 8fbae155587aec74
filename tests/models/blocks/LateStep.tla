(* TEST
   exit: 13
   generated: 1568
   distinct: 786
   trace: 4
   says: Action property Rises is violated
*)
---- MODULE LateStep ----
\* One step of a wide level breaks the action property, and it leads to a state that is already known.
EXTENDS Integers
VARIABLES n, step
Up == step < 4 /\ step' = step + 1 /\ n' = n
Shift == n % 3 = 0 /\ n' = n + 1 /\ UNCHANGED step
Back == n = 185 /\ step = 2 /\ step' = 0 /\ n' = n
Init == n \in 0..199 /\ step = 0
Next == Up \/ Shift \/ Back \/ UNCHANGED <<n, step>>
Rises == [][Up \/ Shift]_<<n, step>>
====
---- CONFIG LateStep ----
INIT Init NEXT Next PROPERTY Rises
====
