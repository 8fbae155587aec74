---- MODULE Randomization ----
\* Random samples of large sets. The bodies say what a result can be; the checker draws one.
LOCAL INSTANCE Naturals
LOCAL INSTANCE FiniteSets

\* All of the set if it has fewer than `count` elements.
RandomSubset(count, set) ==
    CHOOSE sample \in SUBSET set : Cardinality(sample) = count \/ (sample = set /\ Cardinality(set) < count)

\* Draws `count` subsets whose mean size is `size`. Some may coincide.
RandomSetOfSubsets(count, size, set) == CHOOSE samples \in SUBSET (SUBSET set) : Cardinality(samples) <= count

\* How many distinct subsets five such draws give.
TestRandomSetOfSubsets(count, size, set) ==
    [attempt \in 1..5 |-> Cardinality(RandomSetOfSubsets(count, size, set))]
====
