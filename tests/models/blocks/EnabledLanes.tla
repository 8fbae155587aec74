(* TEST
   exit: 0
   generated: 719
   distinct: 400
   depth: 2
*)
---- MODULE EnabledLanes ----
\* A lane stops looking at its first step, and what ENABLED assigns does not reach the successor.
EXTENDS Integers
VARIABLES n, out
Divide == \E i \in 2..(n % 9) : n % i = 0 /\ n' = n \div i /\ out' = out
Pick == n' \in (n % 5)..3 /\ n' % 2 = 0 /\ out' = out
Round == n' = n - (n % 3) /\ out' = out
Init == n \in 0..199 /\ out = <<>>
Next == /\ out = <<>>
        /\ \/ n' = n /\ out' = <<ENABLED Divide, ENABLED Pick, ENABLED <<Round>>_n>>
           \/ ~ENABLED Divide /\ Pick
           \/ IF ENABLED (Pick /\ ENABLED Divide) THEN Divide ELSE Round
Right == out # <<>> => out = <<\E i \in 2..(n % 9) : n % i = 0, n % 5 < 3, n % 3 > 0>>
====
---- CONFIG EnabledLanes ----
INIT Init NEXT Next INVARIANT Right CHECK_DEADLOCK FALSE
====
