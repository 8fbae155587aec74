(* TEST
   exit: 0
*)
---- MODULE BagOperators ----
EXTENDS Integers, FiniteSets, TLC, Bags, BagsExt
Left == 10 :> 2 @@ 30 :> 1
Right == 20 :> 4 @@ 30 :> 3
ASSUME Left (+) Right = (10 :> 2 @@ 20 :> 4 @@ 30 :> 4) /\ Left (+) EmptyBag = Left
ASSUME Left (-) Right = (10 :> 2) /\ Right (-) Left = (20 :> 4 @@ 30 :> 2)
ASSUME BagUnion({Left, Right}) = Left (+) Right /\ BagUnion({}) = EmptyBag
ASSUME (10 :> 1) \sqsubseteq Left /\ ~(Left \sqsubseteq Right)
ASSUME IsABag(Left) /\ ~IsABag(<<0>>) /\ ~IsABag(<<"one">>)
ASSUME BagIn(10, Left) /\ ~BagIn(20, Left) /\ CopiesIn(20, Right) = 4 /\ CopiesIn(20, Left) = 0
ASSUME BagCardinality(Right) = 7 /\ SetToBag({1, 2}) = <<1, 1>>
ASSUME Cardinality(SubBag(Left)) = 6 /\ (10 :> 2) \in SubBag(Left) /\ SubBag(EmptyBag) = {EmptyBag}
ASSUME BagOfAll(LAMBDA n : n % 20, Left) = (10 :> 3)
ASSUME BagAdd(Left, 20) = (10 :> 2 @@ 20 :> 1 @@ 30 :> 1) /\ BagAdd(Left, 30) = (10 :> 2 @@ 30 :> 2)
ASSUME BagRemove(Left, 30) = (10 :> 2) /\ BagRemove(Left, 10) = SetToBag({10, 30})
ASSUME BagRemove(Left, 20) = Left /\ BagRemoveAll(Left, 10) = (30 :> 1)
ASSUME SumBag(Left) = 50 /\ ProductBag(Left) = 3000
ASSUME MapThenFoldBag(+, 0, LAMBDA n : n + 1, LAMBDA rest : CHOOSE n \in rest : TRUE, Left) = 53
====
---- CONFIG BagOperators ----
====
