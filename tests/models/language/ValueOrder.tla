(* TEST
   exit: 0
*)
---- MODULE ValueOrder ----
\* The order of values decides CHOOSE. Strings come as first met, and sizes come first.
EXTENDS Integers
CONSTANT Nobody
Least(S) == CHOOSE e \in S : TRUE
ASSUME Least({"zebra", "aardvark"}) = "zebra"
ASSUME Least({3, -1, 2}) = -1 /\ Least(BOOLEAN) = FALSE
ASSUME Least({{1, 2}, {9}}) = {9} /\ Least({<<1, 1>>, <<9>>}) = <<9>>
ASSUME Least({S \in SUBSET (1..4) : 3 \in S /\ S # {3}}) = {1, 3}
ASSUME <<4, 5>> = [i \in 1..2 |-> i + 3] /\ [a |-> 1] = [k \in {"a"} |-> 1]
ASSUME <<>> = [i \in {} |-> i]
ASSUME Nobody # 1 /\ Nobody # {} /\ Nobody # "Nobody" /\ Nobody \notin Nat
====
---- CONFIG ValueOrder ----
CONSTANT Nobody = Nobody
====
