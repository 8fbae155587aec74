(* TEST
   exit: 0
   generated: 5
   distinct: 4
*)
---- MODULE CachedDraw ----
\* TLCCache draws once for each key.
EXTENDS Integers, TLC, TLCExt
VARIABLE x
Draw(key) == TLCCache(RandomElement(1..1000000), key)
Init == x = 0
Next == x' = (x + 1) % 4
Steady == Draw(x) = Draw(x)
====
---- CONFIG CachedDraw ----
INIT Init NEXT Next INVARIANT Steady
====
