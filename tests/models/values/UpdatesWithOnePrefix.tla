(* TEST
   exit: 0
   distinct: 2
*)
---- MODULE UpdatesWithOnePrefix ----
\* Updates that start with the same key are applied together, in their order, each with its own @.
EXTENDS Integers
VARIABLES f, k
Init == f = <<[a |-> 1, b |-> <<2, 3>>], [a |-> 4, b |-> <<5, 6>>]>> /\ k \in {1, 3}
Next == UNCHANGED <<f, k>>
Updated == [f EXCEPT ![k].a = @ + 10, ![k].b[2] = @ + f[1].a, ![k].c = 1 \div 0, ![k].a = @ * 2, ![2].b[1] = 0]
Inv == Updated = <<IF k = 1 THEN [a |-> 22, b |-> <<2, 4>>] ELSE f[1], [a |-> 4, b |-> <<0, 6>>]>>
====
---- CONFIG UpdatesWithOnePrefix ----
INIT Init NEXT Next INVARIANT Inv
====
