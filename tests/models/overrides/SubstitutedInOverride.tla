(* TEST
   flags: -I modules
   exit: 0
   distinct: 3
*)
---- MODULE SubstitutedInOverride ----
\* The replacement of a definition takes its place in the module, so an instance substitutes in it.
\* That of a constant, or of one instance's definition, stands outside.
EXTENDS Gauge
Other == INSTANCE Gauge WITH Size <- 3, level <- level + 10
MyTop == Size + 100
MyAbove(n) == n + level
MyUnit == Size + 200
MyNat == 0..Size
MyMark == level
Init == level = 0
Next == level' = (level + 1) % 3
Inv == /\ Readings = <<102, 1000 + level, 202, 0, {2}>>
       /\ Other!Readings = <<103, 1010 + level, 202, level, {2, 3}>>
====
---- CONFIG SubstitutedInOverride ----
INIT Init NEXT Next INVARIANT Inv
CONSTANTS Size = 2 Top <- MyTop Above <- MyAbove Unit <- MyUnit Nat <- MyNat Other!Mark <- MyMark
====
