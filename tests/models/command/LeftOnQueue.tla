(* TEST
   flags: -inv "n # 3"
   exit: 12
   says: 4 states generated, 4 distinct states found, 2 states left on queue.
*)
(* TEST
   flags: -tool -inv "n = 3 => n = {}"
   exit: 76
   says: 4 states generated, 4 distinct states found, 2 states left on queue.
   says: STARTMSG 2268
*)
Neither the state that is being expanded nor the one at fault is left on the queue.
---- MODULE LeftOnQueue ----
EXTENDS Naturals
VARIABLE n
Init == n = 0
Next == n' \in 1..4
====
