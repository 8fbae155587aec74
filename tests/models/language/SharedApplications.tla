(* TEST
   exit: 0
   distinct: 4
*)
---- MODULE SharedApplications ----
\* An operator on the same constants is lowered once, but has a value of its own in each state.
EXTENDS Integers
VARIABLE f
Scaled(k, by) == IF f[k] > 100 THEN f[k] - by - 100 ELSE f[k] * by + f[k] * by + k - k
Init == f = <<0, 0>>
Next == \E k \in 1..2 : f' = [f EXCEPT ![k] = 1 - @] /\ Scaled(k, 2)' + Scaled(k, 2) = 4
Inv == \A k \in 1..2, by \in 1..3 : Scaled(k, by) = 2 * by * f[k] /\ Scaled(k, 2) = 4 * f[k]
====
---- CONFIG SharedApplications ----
INIT Init NEXT Next INVARIANT Inv
====
