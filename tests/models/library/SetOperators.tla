(* TEST
   exit: 0
*)
---- MODULE SetOperators ----
EXTENDS Integers, FiniteSets, TLC, FiniteSetsExt, Functions
ASSUME Max({-3, 8, 2}) = 8 /\ Min({-3, 8, 2}) = -3 /\ Max(5..300) = 300 /\ Min(5..300) = 5
ASSUME SumSet(1..100) = 5050 /\ ProductSet({-2, 3, 7}) = -42 /\ SumSet({}) = 0 /\ ProductSet({}) = 1
ASSUME MapThenSumSet(Cardinality, SUBSET (1..3)) = 12
ASSUME Quantify(1..100, LAMBDA n : n % 7 = 0) = 14
ASSUME Cardinality(kSubset(2, 1..40)) = 780 /\ kSubset(0, {7}) = {{}} /\ kSubset(2, {7}) = {}
ASSUME Choices({{1, 2}, {2, 3}}) = {{1, 2}, {1, 3}, {2}, {2, 3}}
ASSUME ChooseUnique(1..9, LAMBDA n : n * n = 49) = 7
ASSUME Range([p |-> 1, q |-> 1]) = {1} /\ ~IsInjective(<<4, 5, 4>>) /\ IsInjective(<<4, 5>>)
ASSUME AntiFunction(<<7, 0>>) = (0 :> 2 @@ 7 :> 1)
====
---- CONFIG SetOperators ----
====
