(* TEST
   exit: 75
   says: The recursion of Wrap is more than 2000 calls deep
*)
---- MODULE EndlessVersions ----
EXTENDS Integers
VARIABLE x
RECURSIVE Wrap(_, _)
Wrap(Op(_), n) == IF n < 0 THEN Op(0) ELSE Wrap(LAMBDA v : Op(v + 1), n)
Init == x = 0
Next == x' = Wrap(LAMBDA v : v, x)
====
---- CONFIG EndlessVersions ----
INIT Init NEXT Next
====
