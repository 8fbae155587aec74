(* TEST
   exit: 151
   says: There is nothing to check
   says: did you mean `Spec`?
*)
(* TEST
   flags: -inv Holds
   exit: 151
   says: this needs a behavior
*)
---- MODULE NothingToCheck ----
Holds == FALSE
spec == TRUE
====
