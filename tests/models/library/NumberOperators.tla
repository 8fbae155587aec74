(* TEST
   exit: 0
*)
---- MODULE NumberOperators ----
EXTENDS Integers, Bitwise, Combinatorics, DyadicRationals
ASSUME <<12 & 10, 12 | 10, 12 ^^ 10>> = <<8, 14, 6>>
ASSUME <<Not(0), Not(40), shiftR(40, 3), shiftR(-1, 28)>> = <<0, 23, 5, 15>>
ASSUME factorial[6] = 720 /\ choose(30, 15) = 155117520 /\ choose(2, 5) = 0
ASSUME Add(Half(One), Half(One)) = One /\ Half(Zero) = Zero
ASSUME PrettyPrint(Add(Half(Half(Half(One))), Half(Half(One)))) = "3/8" /\ PrettyPrint(One) = "1"
ASSUME IsDyadicRational(Half(One)) /\ ~IsDyadicRational([num |-> 1, den |-> 6])
====
---- CONFIG NumberOperators ----
====
