(* TEST
   exit: 0
*)
---- MODULE RandomSamples ----
EXTENDS Integers, FiniteSets, Randomization
IsSample(sample, count, set) == Cardinality(sample) = count /\ sample \subseteq set
Vast == [1..30 -> [flag : BOOLEAN, peers : SUBSET (1..40)]]
ASSUME \A count \in 0..9 : \A sample \in {RandomSubset(count, 1..9)} : IsSample(sample, count, 1..9)
ASSUME RandomSubset(20, 1..9) = 1..9 /\ RandomSubset(2, {}) = {}
ASSUME \A sample \in {RandomSubset(25, Vast)} : IsSample(sample, 25, Vast)
ASSUME \A sample \in {RandomSetOfSubsets(6, 3, 1..50)} : Cardinality(sample) \in 1..6 /\ UNION sample \subseteq 1..50
ASSUME RandomSetOfSubsets(4, 5, 1..5) = {1..5} /\ RandomSetOfSubsets(4, 0, 1..5) = {{}}
====
---- CONFIG RandomSamples ----
====
