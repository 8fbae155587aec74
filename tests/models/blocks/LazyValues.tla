(* TEST
   exit: 0
   generated: 600
   distinct: 600
   depth: 2
*)
---- MODULE LazyValues ----
\* A LET or an argument is evaluated for the lanes that use it: some early, some late, some never.
\* Recursion goes lane by lane, and must see the same lazy values.
EXTENDS Integers
VARIABLES n, i, out
d == n % 4
Either(c, x, y) == IF c THEN x + x ELSE y
RECURSIVE Repeat(_, _)
Repeat(times, x) == IF times = 0 THEN 0 ELSE x + Repeat(times - 1, x)
Init == n \in 0..199 /\ i = 0 /\ out = <<>>
Next == /\ i = 0 /\ n' = n
        /\ \E j \in 1..2 :
             LET share == (12 * j) \div d
                 sum[m \in 0..6] == IF m = 0 THEN j ELSE m + sum[m - 1]
             IN /\ i' = j
                /\ out' = << IF d = 1 THEN share ELSE 0,
                             Repeat(d, share),
                             IF d > 0 THEN share + 1 ELSE 0,
                             Either(d > 1, 6 \div (d - 1), 6 \div (2 - d)),
                             sum[n % 7] >>
Right == i > 0 => out = << <<0, 12 * i, 0, 0>>[d + 1],
                           IF d = 0 THEN 0 ELSE 12 * i,
                           <<0, 12 * i + 1, 6 * i + 1, 4 * i + 1>>[d + 1],
                           <<3, 6, 12, 6>>[d + 1],
                           i + (((n % 7) * ((n % 7) + 1)) \div 2) >>
====
---- CONFIG LazyValues ----
INIT Init NEXT Next INVARIANT Right CHECK_DEADLOCK FALSE
====
