(* TEST
   exit: 0
   generated: 400
   distinct: 400
   depth: 2
*)
---- MODULE MixedKinds ----
\* Tests for emptiness and for a few atoms compare words, but must allow for lanes of another kind.
EXTENDS Integers, Sequences
CONSTANTS None, Other
VARIABLES n, set, seq, word, number, out
Init == /\ n \in 0..199 /\ out = <<>>
        /\ set = <<{}, {n}, None, 1..0>>[(n % 4) + 1]
        /\ seq = <<<<>>, <<n>>, None, [a |-> n], [i \in {} |-> n]>>[(n % 5) + 1]
        /\ word = <<"a", "c", Other>>[(n % 3) + 1]
        /\ number = <<-1, 2, 3, None, 2000000000, -2000000000, Other>>[(n % 7) + 1]
Next == /\ out = <<>> /\ UNCHANGED <<n, set, seq, word, number>>
        /\ out' = << set = {}, seq # <<>>, word \in {"a", "b"}, word = "c",
                     number \in {-1, 2}, number \in {3, 2000000000}, number \in {None, Other}, seq = None,
                     (IF n % 2 = 0 THEN SUBSET {} ELSE {1} \X (1..(n % 3))) = {} >>
Right == out # <<>> => out = << n % 4 \in {0, 3}, n % 5 \in 1..3, n % 3 = 0, n % 3 = 1,
                                n % 7 < 2, n % 7 \in {2, 4}, n % 7 \in {3, 6}, n % 5 = 2, n % 6 = 3 >>
====
---- CONFIG MixedKinds ----
INIT Init NEXT Next INVARIANT Right CHECK_DEADLOCK FALSE
CONSTANTS None = None Other = Other
====
