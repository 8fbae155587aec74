(* TEST
   exit: 0
*)
---- MODULE SequenceOperators ----
EXTENDS Integers, Sequences, FiniteSets, TLC, SequencesExt
Odd(n) == n % 2 = 1
Six == <<2, 5, 4, 5, 7, 8>>
ASSUME ToSet(Six) = {2, 4, 5, 7, 8} /\ Contains(Six, 7) /\ ~Contains(Six, 3)
ASSUME Reverse(Six) = <<8, 7, 5, 4, 5, 2>> /\ Front(<<6, 7>>) = <<6>> /\ Last(Six) = 8
ASSUME SelectInSeq(Six, Odd) = 2 /\ SelectLastInSeq(Six, Odd) = 5
ASSUME SelectInSubSeq(Six, 3, 6, Odd) = 4 /\ SelectLastInSubSeq(Six, 1, 3, Odd) = 2
ASSUME SelectInSubSeq(Six, 6, 6, Odd) = 0
ASSUME Remove(Six, 5) = <<2, 4, 7, 8>> /\ RemoveFirst(Six, 5) = <<2, 4, 5, 7, 8>>
ASSUME RemoveFirstMatch(<<2, 4>>, Odd) = <<2, 4>> /\ RemoveAt(<<6, 7, 8>>, 2) = <<6, 8>>
ASSUME InsertAt(<<6, 7>>, 3, 0) = <<6, 7, 0>> /\ InsertAt(<<6, 7>>, 1, 0) = <<0, 6, 7>>
ASSUME IsPrefix(<<2, 5>>, Six) /\ ~IsPrefix(<<5>>, Six) /\ IsStrictSuffix(<<7, 8>>, Six)
ASSUME IsPrefix("che", "check") /\ LongestCommonPrefix({"stack", "state", "star"}) = "sta"
ASSUME CommonPrefixes({<<4, 5, 6>>, <<4, 5>>}) = {<<>>, <<4>>, <<4, 5>>}
ASSUME Suffixes(<<4, 5>>) = {<<>>, <<5>>, <<4, 5>>}
ASSUME Cardinality(SubSeqs(<<4, 5, 6>>)) = 7 /\ AllSubSeqs(<<4, 5, 6>>) \ SubSeqs(<<4, 5, 6>>) = {<<4, 6>>}
ASSUME IndexFirstSubSeq(<<5, 7>>, Six) = 4
ASSUME ReplaceFirstSubSeq(<<0, 0>>, <<5>>, Six) = <<2, 0, 0, 4, 5, 7, 8>>
ASSUME ReplaceAllSubSeqs("o", "an", "banana") = "booa" /\ ReplaceAllSubSeqs("-", "", "up") = "-u-p"
ASSUME Cardinality(SetToSeqs(1..4)) = 24 /\ Cardinality(SetToAllKPermutations(1..3)) = 16
ASSUME SetToSortSeq({4, 9, 6}, >) = <<9, 6, 4>>
ASSUME Zip(Six, <<"p">>) = <<<<2, "p">>>> /\ FlattenSeq(Interleave(<<1, 2>>, <<8, 9>>)) = <<1, 8, 2, 9>>
ASSUME <<SeqMod(6, 3), SeqMod(7, 3), SeqMod(0, 3)>> = <<3, 1, 3>>
====
---- CONFIG SequenceOperators ----
====
