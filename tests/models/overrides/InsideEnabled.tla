(* TEST
   flags: -I modules -config InsideEnabledNamesake.cfg
   exit: 13
   never says: free
*)
(* TEST
   flags: -I modules -config InsideEnabledRenamed.cfg
   exit: 13
   never says: free
*)
(* TEST
   flags: -I modules -config InsideEnabledArgument.cfg
   exit: 13
   never says: free
*)
---- MODULE InsideEnabled ----
\* An override or an argument speaks of x, and the fairness of the instance of its own variable.
EXTENDS Naturals
VARIABLE x
Same == INSTANCE Climber
Stall == x' = IF x = 0 THEN 1 ELSE x
SameSpec == Same!Spec
DeepSpec == Same!Lead!Spec
PassedSpec == x = 0 /\ [][Stall]_x /\ Same!Fair(Stall)
Arrives == <>(x = 2)
Composes == ENABLED (Same!Lead!Twice /\ x' = 1)
\* An argument's x is not the instance's variable of another name.
StaysApart == Same!Lead!CanAlso(x' = 1) /\ ~Same!CanAlso(x' = 1)
====
