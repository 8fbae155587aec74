(* TEST
   exit: 0
   says: Warning: There is nothing to check
*)
---- MODULE EmptyConfiguration ----
One == 1
====
---- CONFIG EmptyConfiguration ----
====
