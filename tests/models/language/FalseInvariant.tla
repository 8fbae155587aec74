(* TEST
   exit: 151
   says: Never is FALSE
*)
---- MODULE FalseInvariant ----
\* An invariant that no state can satisfy is a mistake in the model.
EXTENDS Integers
VARIABLE x
Init == x = 0
Next == x' = x
Never == 1 > 2
====
---- CONFIG FalseInvariant ----
INIT Init NEXT Next INVARIANT Never
====
