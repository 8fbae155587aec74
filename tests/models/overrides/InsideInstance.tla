(* TEST
   flags: -I modules
   exit: 0
   distinct: 27
   never says: Warning
*)
---- MODULE InsideInstance ----
EXTENDS Naturals
VARIABLES x, y
Three == 3
Product(a, b) == a * b
Tenfold(k) == 10 * k

Short == INSTANCE Counter WITH n <- x
Long == INSTANCE Counter WITH n <- y
Init == Short!Init /\ Long!Init
Next == (Short!Next /\ UNCHANGED y) \/ (Long!Next /\ UNCHANGED x)
Inv == ENABLED Short!Next /\ Short!Top = 3 /\ Long!Top = 9 /\ Short!Sum[1] = 6

Nested == INSTANCE Pair WITH Start <- 0
With(start) == INSTANCE Pair WITH Start <- start
Pairs == Nested!Sums = <<4, 18, 100>> /\ With(3)!Sums = <<18, 18, 30>> /\ With(4)!Each(2)!Top = 8

Changed == INSTANCE Plain
Kept == INSTANCE Plain
ASSUME Changed!Base = 3 /\ Changed!Double = 6 /\ Kept!Double = 2
====
---- CONFIG InsideInstance ----
INIT Init NEXT Next INVARIANTS Inv Pairs
CONSTANTS
  Short!Top <- Three
  Nested!First!Top = 2
  Nested!Each!Top <- Tenfold
  With!Each!Top <- Product
  Changed!Base <- Three
====
