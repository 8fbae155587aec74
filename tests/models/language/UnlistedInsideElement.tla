(* TEST
   exit: 0
*)
---- MODULE UnlistedInsideElement ----
\* Sets that are described differently may be equal, so these have no answer rather than a wrong one.
EXTENDS Naturals, FiniteSets, TLCExt
Zero == {n \in Nat : n < 1}
Twins == {Nat, Nat \cup {0}}
ASSUME AssertError("", <<1, {0}>> \in {<<1, Zero>>, <<2, {}>>})
ASSUME AssertError("", <<1, Zero>> \in {<<1, {0}>>, <<2, {}>>})
ASSUME <<3, {0}>> \notin {<<1, Zero>>, <<2, {}>>} /\ <<1, Zero>> \in {<<1, Zero>>, <<2, {}>>}
ASSUME AssertError("", Cardinality(SUBSET Twins)) /\ AssertError("", Cardinality([{1} -> Twins]))
ASSUME Cardinality(SUBSET {Nat}) = 2
====
