(* TEST
   exit: 0
*)
---- MODULE DerivedSets ----
\* Sets that a recursion derives from unlisted ones, many times over.
EXTENDS Integers
RECURSIVE Sum(_), Count(_), Grow(_), Mix(_, _), Reach(_, _)
Sum(S) == IF S = {} THEN 0 ELSE LET e == CHOOSE e \in S : TRUE IN e + Sum(S \ {e})
Count(S) == IF S = {} THEN 0 ELSE LET e == CHOOSE e \in S : TRUE IN 1 + Count({o \in S : o # e})
Grow(n) == IF n = 0 THEN 1..100 ELSE Grow(n - 1) \cup {n}
Mix(S, n) == IF n = 0 THEN S ELSE Mix((S \ {n}) \cup (S \cap 1..200), n - 1)
Reach(S, n) == IF n = 0 THEN S ELSE Reach({i \in 1..80 : \E j \in 1..80 : j \in S /\ i \in {j, j + 1}}, n - 1)
ASSUME Sum(1..2100) = 2206050
ASSUME Count((1..20) \X (1..20)) = 400
ASSUME Grow(2100) = 1..2100
ASSUME Mix(1..100, 40) = 1..100
ASSUME Reach({1}, 20) = 1..21
====
---- CONFIG DerivedSets ----
====
