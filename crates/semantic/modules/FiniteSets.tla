---- MODULE FiniteSets ----
\* The sizes of sets. Both operators are native.

IsFiniteSet(set) == CHOOSE native : TRUE
Cardinality(set) == CHOOSE native : TRUE
====
