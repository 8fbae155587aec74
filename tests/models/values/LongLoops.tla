(* TEST
   flags: --memory 16M -deadlock
   exit: 0
   generated: 55
   distinct: 18
*)
---- MODULE LongLoops ----
\* Each loop makes more values than the budget holds, so they are freed and moved while it runs.
EXTENDS Integers, Sequences, FiniteSets, FiniteSetsExt, TLC
VARIABLES round, picked
Subsets == SUBSET (1..16)
Init == round = 0 /\ picked = {}
Lowest(s) == [low |-> {n \in s : n < 3}, round |-> round]
Next == /\ picked = {}
        /\ \E s \in Subsets :
            /\ Cardinality(s) \in {1, 16} /\ Lowest(s).round = 0
            /\ picked' = {<<n>> : n \in s}
            /\ round' = 1 \/ round' = 2 - 1 \/ round' = Len(<<s>>)
Again == picked = {} /\ round' = 0 /\ \E n \in 1..3 : picked' = {}
Step == Next \/ Again
Inv == picked = {} =>
    LET late == {<<round, n>> : n \in 1..3}
        Tally(s, sum) == [sum EXCEPT ![(Cardinality(s) % 2) + 1] = @ + 1]
    IN  /\ \A s \in Subsets : (s # {} => Cardinality(late) = 3) /\ [n \in s \cup {9} |-> n + round][9] = 9
        /\ \A s \in Subsets : LET f == [n \in s \cup {9} |-> n] @@ <<>> IN f[9] + round = 9
        /\ {Lowest(s) : s \in Subsets} = [low : SUBSET {1, 2}, round : {0}]
        /\ {s \in Subsets : Cardinality(s) + round >= 15} = {1..16} \cup {(1..16) \ {n} : n \in 1..16}
        /\ (CHOOSE f \in [1..10 -> 0..2] : \A n \in 1..10 : f[n] = 2 + round) = [n \in 1..10 |-> 2]
        /\ FoldSet(Tally, <<round, 0>>, Subsets) = <<2^15, 2^15>>
        /\ \A n \in 1..50000 : <<n, {n + round, 2^40 + n}>>[1] = n
====
---- CONFIG LongLoops ----
INIT Init NEXT Step INVARIANT Inv
====
