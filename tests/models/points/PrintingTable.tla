(* TEST
   exit: 0
   distinct: 2
   says: <<1, 2>>
   says: <<1, 0>>
   never says: <<1, 3>>
   never says: <<"at", 0>>
*)
---- MODULE PrintingTable ----
\* Only the points that are needed print.
EXTENDS Integers, TLC
VARIABLE x
Table[i \in 0..3] == [j \in 0..3 |-> IF PrintT(<<i, j>>) /\ j = 0 THEN x ELSE Table[i][j - 1]]
up[i \in 0..3] == IF PrintT(<<"at", i>>) /\ i = 2 THEN 1 ELSE up[i + 1]
RECURSIVE First(_, _)
First(f, n) == IF n = 0 THEN f[1] ELSE First(f, n - 1)
Init == x = 0
Next == x < 1 /\ x' = Table[1][2] + First(up, x + 1)
====
---- CONFIG PrintingTable ----
INIT Init NEXT Next CHECK_DEADLOCK FALSE
====
