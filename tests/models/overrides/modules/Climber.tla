---- MODULE Climber ----
EXTENDS Naturals
VARIABLE x
Lead == INSTANCE Roped WITH height <- x
Step == x < 2 /\ x' = x + 1
Fair(A) == WF_x(A)
Spec == x = 0 /\ [][Step]_x /\ Fair(Step)
CanAlso(A) == ENABLED (A /\ x' = 2)
====
