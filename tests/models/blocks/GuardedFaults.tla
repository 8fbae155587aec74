(* TEST
   exit: 0
   generated: 617
   distinct: 400
   depth: 2
*)
---- MODULE GuardedFaults ----
\* Each guard keeps some lanes from an error. The invariant gets the same values without guards.
EXTENDS Integers, Sequences
VARIABLES n, out
d == n % 4
s == SubSeq(<<7, 8, 9>>, 1, d)
r == IF d = 1 THEN [a |-> n] ELSE [b |-> 0]
Init == n \in 0..199 /\ out = <<>>
Compute == out' = << IF d = 0 THEN -1 ELSE 12 \div d,
                     CASE d = 0 -> 0 [] d = 3 -> s[3] [] OTHER -> Head(s),
                     d # 0 /\ 12 \div d > 4,
                     d < 2 \/ s[2] = 9,
                     "a" \in DOMAIN r => r.a < 100 >>
Next == /\ out = <<>> /\ n' = n
        /\ \/ Compute
           \/ d > 0 /\ s[d] > 7 /\ Compute
           \/ IF d = 0 THEN FALSE ELSE n % d = 0 /\ Compute
Right == out # <<>> => out = << <<-1, 12, 6, 4>>[d + 1], <<0, 7, 7, 9>>[d + 1],
                                d \in 1..2, d < 2, d # 1 \/ n < 100 >>
====
---- CONFIG GuardedFaults ----
INIT Init NEXT Next INVARIANT Right CHECK_DEADLOCK FALSE
====
