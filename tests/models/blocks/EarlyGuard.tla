(* TEST
   exit: 0
   distinct: 40
*)
The guard on x has no value where x % 50 = 0. It must still spare the other lanes the listing of z.
---- MODULE EarlyGuard ----
EXTENDS Naturals
VARIABLES x, y, z
Init == /\ x \in 0..999
        /\ y \in 1..(x % 50)
        /\ z \in 1..(y * 100000)
        /\ 10 \div (x % 50) > 9
        /\ z < 3
Next == UNCHANGED <<x, y, z>>
====
---- CONFIG EarlyGuard ----
INIT Init NEXT Next
====
