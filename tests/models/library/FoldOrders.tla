(* TEST
   exit: 0
*)
---- MODULE FoldOrders ----
\* The order of a fold is unspecified, but models come to depend on TLC's.
EXTENDS Integers, Sequences, TLC, SequencesExt, FiniteSetsExt, Functions, BagsExt
Push(item, seq) == Append(seq, item)
ASSUME SetToSeq({30, 10, 20}) = <<10, 20, 30>>
ASSUME SetToSeq({"zebra", "aardvark"}) = <<"zebra", "aardvark">>
ASSUME FoldSet(Push, <<>>, {3, 1, 2}) = <<1, 2, 3>>
ASSUME ReduceSet(Push, 4..6, <<>>) = <<4, 5, 6>>
ASSUME FoldSeq(Push, <<>>, <<9, 7, 8>>) = <<9, 7, 8>>
ASSUME FoldFunction(Push, <<>>, [k \in {5, 0} |-> 10 - k]) = <<10, 5>>
ASSUME FoldFunctionOnSet(Push, <<>>, <<9, 7, 8>>, {3, 1}) = <<9, 8>>
ASSUME FoldBag(Append, <<>>, <<2, 1>>) = <<1, 1, 2>>
ASSUME FoldLeft(Append, <<>>, <<9, 7>>) = <<9, 7>> /\ FoldRight(Push, <<9, 7>>, <<>>) = <<7, 9>>
ASSUME FoldLeftDomain(Append, <<>>, <<9, 7>>) = <<1, 2>> /\ FoldRightDomain(Push, <<9, 7>>, <<>>) = <<2, 1>>
ASSUME MapThenFoldSet(Push, <<>>, LAMBDA n : -n, LAMBDA rest : Min(rest), 1..3) = <<-3, -2, -1>>
ASSUME FoldSet(LAMBDA n, all : all + FoldSet(LAMBDA m, sum : sum + m * n, 0, 1..n), 0, 1..3) = 25
====
---- CONFIG FoldOrders ----
====
