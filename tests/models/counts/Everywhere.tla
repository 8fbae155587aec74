(* TEST
   exit: 0
   workers: 1
   says: <<"init", 2, <<1, 1, 1, 1>>>>
   says: <<"constraint", 9, <<3, 2, 2, 1>>>>
   says: <<"invariant", 2, <<2, 2, 2, 1>>>>
   says: <<"action", 3, <<4, 2, 1, 1>>>>
   says: <<"constraint", 3, <<5, 2, 1, 1>>>>
   says: <<"invariant", 4, <<7, 4, 1, 2>>>>
   says: <<"step", 4, <<7, 4, 1, 2>>>>
   says: <<"after", <<8, 4, 0, 2>>, 3>>
*)
---- MODULE Everywhere ----
\* Each place reads the counts at its own moment.
EXTENDS Naturals, TLC
VARIABLE n
Counts == <<TLCGet("generated"), TLCGet("distinct"), TLCGet("queue"), TLCGet("diameter")>>
Say(place) == PrintT(<<place, n, Counts>>)
Init == n \in {1, 2, 9} /\ Say("init")
Next == \E m \in {n + 1, n + 2} : m < 5 /\ PrintT(<<"action", m, Counts>>) /\ n' = m
Inside == Say("constraint") /\ n < 9
Inv == Say("invariant")
Step == [][PrintT(<<"step", n', Counts>>)]_n
After == PrintT(<<"after", Counts, TLCGet("stats").initial>>)
====
---- CONFIG Everywhere ----
INIT Init NEXT Next CONSTRAINT Inside INVARIANT Inv PROPERTY Step POSTCONDITION After
CHECK_DEADLOCK FALSE
====
