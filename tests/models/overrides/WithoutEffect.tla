(* TEST
   flags: -I modules
   exit: 0
   distinct: 9
   says: The override of `Top` has no effect
   says: write `Top <- [Counter] Three`
   says: The override of `Spare` has no effect: nothing that is checked uses it
*)
(* TEST
   flags: -I modules -inv "n < Top + Spare + 9"
   exit: 0
   distinct: 9
   says: The override of `Top` does not reach the uses inside the module `Counter`
   never says: `Spare`
*)
---- MODULE WithoutEffect ----
VARIABLE n
INSTANCE Counter
Three == 3
Spare == 1
====
---- CONFIG WithoutEffect ----
INIT Init NEXT Next
CONSTANTS Top <- Three Spare = 2
====
