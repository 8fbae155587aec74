(* TEST
   exit: 0
   generated: 400
   distinct: 400
   depth: 2
*)
---- MODULE UnevenLoops ----
\* The lanes leave each loop in different rounds. One set is too large to be gathered with the rest.
EXTENDS Integers, FiniteSets
VARIABLES n, out
k == IF n = 150 THEN 1100 ELSE n % 11
Evens == {2 * i : i \in 1..k}
Init == n \in 0..199 /\ out = <<>>
Next == /\ out = <<>> /\ n' = n
        /\ out' = << \A i \in 1..k : i < 7,
                     \E e \in Evens : e > n % 13,
                     CHOOSE i \in 0..k : 2 * i >= k,
                     Cardinality({e \in Evens : e % 3 = 0}),
                     {(i + n) % 3 : i \in 1..k},
                     [e \in Evens |-> e + n],
                     \E S \in SUBSET (1..(n % 4)) : Cardinality(S) = 2,
                     {i + j : <<i, j>> \in (1..(n % 3)) \X (1..(n % 2))},
                     \* The second element would divide by zero.
                     \E i \in {n, n + 1} : 1 \div (n + 1 - i) = 1 >>
Right == out # <<>> =>
    /\ out[1] = (k < 7) /\ out[2] = (2 * k > n % 13)
    /\ out[3] = (k + 1) \div 2 /\ out[4] = k \div 3
    /\ Cardinality(out[5]) = (IF k < 3 THEN k ELSE 3) /\ (k > 0 => (n + 1) % 3 \in out[5])
    /\ Cardinality(DOMAIN out[6]) = k /\ \A e \in DOMAIN out[6] : out[6][e] - e = n
    /\ out[7] = (n % 4 >= 2) /\ out[8] = 2..((n % 2) * (n % 3) + 1) /\ out[9]
====
---- CONFIG UnevenLoops ----
INIT Init NEXT Next INVARIANT Right CHECK_DEADLOCK FALSE
====
