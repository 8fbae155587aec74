---- MODULE Integers ----
\* Adds the negative numbers. Both operators are native.
EXTENDS Naturals

Int == CHOOSE native : TRUE
-. a == CHOOSE native : TRUE
====
