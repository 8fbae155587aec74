---- MODULE Roped ----
EXTENDS Naturals
VARIABLE height
Step == height < 2 /\ height' = height + 1
Spec == height = 0 /\ [][Step]_height /\ WF_height(Step)
Twice == Step \cdot (height' = height)
CanAlso(A) == ENABLED (A /\ height' = 2)
====
