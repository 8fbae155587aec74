(* TEST
   flags: -lncheck final
   exit: 12
   trace: 4
*)
---- MODULE EndlessPrefix ----
\* The violation of a safety property is found though the states never end.
EXTENDS Integers
VARIABLE x
Init == x = 0
Next == x' = x + 1
Spec == Init /\ [][Next]_x
Stays == [](x = 1 => [](x < 3))
====
---- CONFIG EndlessPrefix ----
SPECIFICATION Spec PROPERTY Stays
====
