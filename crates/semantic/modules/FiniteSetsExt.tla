---- MODULE FiniteSetsExt ----
\* Folds, extremes and selections of finite sets.
EXTENDS Integers, FiniteSets, Folds, Functions

\* Combine(element, so far). The checker goes from the least element to the greatest.
FoldSet(Combine(_, _), start, set) ==
    MapThenFoldSet(Combine, start, LAMBDA member : member, LAMBDA rest : CHOOSE member \in rest : TRUE, set)
ReduceSet(Combine(_, _), set, start) == FoldSet(Combine, start, set)

MapThenSumSet(Weight(_), set) == FoldSet(LAMBDA member, sum : Weight(member) + sum, 0, set)
SumSet(numbers) == FoldSet(LAMBDA number, sum : number + sum, 0, numbers)
ProductSet(numbers) == FoldSet(LAMBDA number, product : number * product, 1, numbers)

Max(numbers) == CHOOSE top \in numbers : ~\E other \in numbers : other > top
Min(numbers) == CHOOSE bottom \in numbers : ~\E other \in numbers : other < bottom

FlattenSet(sets) == UNION sets
SymDiff(left, right) == (left \cup right) \ (left \cap right)

\* How many elements pass the test.
Quantify(set, Test(_)) == FoldSet(LAMBDA member, count : IF Test(member) THEN count + 1 ELSE count, 0, set)

kSubset(size, set) == {part \in SUBSET set : size = Cardinality(part)}

\* Every set that can be made by taking one element from each of the sets.
Choices(sets) ==
    FoldSet(LAMBDA set, partial : {taken \cup {member} : taken \in partial, member \in set}, {{}}, sets)

\* An error unless exactly one element passes the test.
ChooseUnique(set, Test(_)) == CHOOSE only \in set : {member \in set : Test(member)} = {only}
====
