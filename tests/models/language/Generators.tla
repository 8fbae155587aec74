(* TEST
   exit: 0
   generated: 13
   distinct: 4
*)
---- MODULE Generators ----
\* Two swaps generate all six permutations. The state found first is the one expanded.
EXTENDS TLC
CONSTANTS a, b, c
VARIABLE taken
Swap(p, q) == p :> q @@ q :> p
Swaps == {Swap(a, p) : p \in {b, c}}
Init == taken = {}
Next == \E p \in {a, b, c} : taken' = taken \cup {p}
====
---- CONFIG Generators ----
INIT Init NEXT Next CONSTANTS a = a b = b c = c SYMMETRY Swaps
====
