(* TEST
   exit: 0
   generated: 11
   distinct: 5
*)
---- MODULE Substitution ----
\* Arguments and LET definitions are substituted, not evaluated first.
EXTENDS Integers
VARIABLES x, y
Bump(v) == v' = (v + 1) % 3
Set(target, value) == target = value
Either(A, B) == A \/ B
First(a, b) == a
Init == Set(x, 0) /\ Set(y, 0)
Next == LET moved == x' - x
            never == 1 \div 0
        IN  /\ Either(Bump(x), Set(x', 0))
            /\ Set(y', First(moved, never))
====
---- CONFIG Substitution ----
INIT Init NEXT Next
====
