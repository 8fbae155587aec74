(* TEST
   flags: -I modules
   exit: 0
   distinct: 9
*)
---- MODULE StateInsideInstance ----
EXTENDS Naturals
VARIABLES x, top
Current == top
Same(k) == k
C == INSTANCE Counter WITH n <- x
Init == C!Init /\ top \in 2..4
Next == C!Next /\ UNCHANGED top
Inv == C!Sum[1] = 2 * top
====
---- CONFIG StateInsideInstance ----
INIT Init NEXT Next INVARIANT Inv
CONSTANTS C!Top <- Current C!Scale <- Same
====
