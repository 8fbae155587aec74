(* TEST
   flags: -deadlock
   exit: 0
   generated: 5
   distinct: 4
*)
---- MODULE EnabledInInstance ----
\* ENABLED looks for values of the variables of its own module.
EXTENDS Integers
VARIABLES low, high
Sum == INSTANCE Counter WITH count <- low + high
Init == low = 0 /\ high = 0
Next == \/ low = 0 /\ low' = 1 /\ high' = high
        \/ high = 0 /\ high' = 1 /\ low' = low
Agrees == Sum!CanCount <=> ENABLED Next
====
---- MODULE Counter ----
EXTENDS Integers
VARIABLE count
CanCount == ENABLED (count < 2 /\ count' = count + 1)
====
---- CONFIG EnabledInInstance ----
INIT Init NEXT Next INVARIANT Agrees
====
