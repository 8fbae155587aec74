---- MODULE Pair ----
EXTENDS Naturals
CONSTANT Start
Shift == 1
First == INSTANCE Counter WITH n <- Start
Second == INSTANCE Counter WITH n <- Start
Each(k) == INSTANCE Counter WITH n <- k + Shift
Sums == <<First!Sum[1], Second!Sum[1], Each(5)!Sum[1]>>
====
