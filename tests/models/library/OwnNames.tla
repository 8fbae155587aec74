(* TEST
   exit: 0
   never says: Warning
*)
Older versions of SequencesExt did not pass on Max, Range and the like, so specs define their own.
---- MODULE OwnNames ----
EXTENDS SequencesExt, Naturals
Max(a, b) == IF a > b THEN a ELSE b
Range(n) == 1..n
RECURSIVE SumSet(_)
SumSet(n) == IF n = 0 THEN 0 ELSE n + SumSet(n - 1)

ASSUME Max(1, 2) = 2 /\ Range(2) = {1, 2} /\ SumSet(3) = 6
ASSUME \A Quantify \in {1} : Quantify = 1
\* The other names are still passed on, and the module still uses its own.
ASSUME Min({3, 4}) = 3 /\ Zip(<<1, 2>>, <<3>>) = << <<1, 3>> >>
ASSUME SelectLastInSeq(<<1, 2, 1>>, LAMBDA item : item = 1) = 3
====
