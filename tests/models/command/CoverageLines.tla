(* TEST
   flags: -coverage 0
   exit: 0
   says: <Put line 11, col 1 to line 11, col 6 of module CoverageLines>: 1:4
   says: <Keep line 12, col 1 to line 12, col 4 of module CoverageLines>: 0:2
*)
---- MODULE CoverageLines ----
VARIABLE n
Init == n = 0
\* The place of an action includes its parameters.
Put(k) == n' = k
Keep == (n' = n)
Next == Keep \/ \E k \in {0, 1} : Put(k)
====
