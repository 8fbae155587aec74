(* TEST
   exit: 75
   says: 9 is not in the
*)
---- MODULE OutsideDomain ----
EXTENDS Integers
VARIABLE x
Init == x = 1
Next == x' = [(IF x > 0 THEN [i \in 0..2 |-> x \div i] ELSE <<>>) EXCEPT ![9] = 1][9]
====
---- CONFIG OutsideDomain ----
INIT Init NEXT Next
====
