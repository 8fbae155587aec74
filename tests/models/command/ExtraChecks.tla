(* TEST
   flags: -inv 'n # 3'
   exit: 12
   trace: 4
   says: Invariant n # 3 is violated.
*)
(* TEST
   flags: -inv 'n > 0'
   exit: 12
   trace: 0
   says: is violated by the initial state:
*)
(* TEST
   flags: -inv 'n < 3' -continue
   exit: 12
   generated: 6
   distinct: 5
   never says: No error
*)
(* TEST
   flags: -invlevel 3
   exit: 12
   trace: 3
*)
(* TEST
   flags: -inv 'm = 1'
   exit: 150
*)
(* TEST
   flags: -postCondition ExtraChecks!Fails
   exit: 10
   says: Postcondition ExtraChecks!Fails at
*)
(* TEST
   flags: -postCondition Afterwards!FiveStates
   exit: 0
*)
---- MODULE ExtraChecks ----
EXTENDS Naturals
VARIABLE n
Init == n = 0
Next == n' = (n + 1) % 5
Fails == 1 > 2
====
---- CONFIG ExtraChecks ----
INIT Init NEXT Next
====
