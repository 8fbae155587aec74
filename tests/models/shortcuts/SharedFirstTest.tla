(* TEST
   exit: 0
   distinct: 1093
*)
---- MODULE SharedFirstTest ----
\* Several loops start with one test of the history, and one with the same test of another sequence.
EXTENDS Integers, Sequences, FiniteSets
VARIABLES h, other
Init == h = <<>> /\ other = <<>>
Next == Len(h) < 6 /\ \E kind \in 1..3 : h' = Append(h, kind) /\ other' = Append(other, 4 - kind)
Ones(s, low, high) == Cardinality({i \in low..high : s[i] = 1})
Inv == \A low \in 1..Len(h), high \in 0..Len(h) :
    /\ (\E i \in low..high : h[i] = 1) = (Ones(h, low, high) > 0)
    /\ (\E i \in low..high : other[i] = 1) = (Ones(other, low, high) > 0)
    /\ (\A i \in low..high : h[i] = 1) = (high < low \/ Ones(h, low, high) = high - low + 1)
    /\ (\E i \in DOMAIN h : h[i] = 1 /\ i >= low /\ i <= high) = (Ones(h, low, high) > 0)
    \* The test has no value past the end, which the loop never reaches.
    /\ h[low] = 2 => \E i \in low..Len(h) + 1 : h[i] = 2
====
---- CONFIG SharedFirstTest ----
INIT Init NEXT Next INVARIANT Inv CHECK_DEADLOCK FALSE
====
