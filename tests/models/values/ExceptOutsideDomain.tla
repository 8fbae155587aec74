(* TEST
   exit: 0
   distinct: 1
*)
---- MODULE ExceptOutsideDomain ----
\* Once a path has left the domain, its later keys cannot matter.
EXTENDS Integers
VARIABLES key, table
Init == key = 3 /\ table = <<<<1, 1>>, <<1, 1>>>>
Next == key' = key /\ table' = [table EXCEPT ![key][1 \div (key - 3)] = 2]
====
---- CONFIG ExceptOutsideDomain ----
INIT Init
NEXT Next
====
