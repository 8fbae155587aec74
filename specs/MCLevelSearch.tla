--------------------------- MODULE MCLevelSearch ---------------------------
EXTENDS LevelSearch

\* Wide levels whose states share successors, so that filtering goes stale.
Shared == [init |-> <<1>>,
           next |-> << <<2, 3, 4, 5>>, <<7, 6>>, <<6, 8, 6>>, <<8, 1>>, <<9, 7>>,
                       <<10>>, <<10, 2>>, <<>>, <<9, 11>>, <<11>>, <<>> >>]

\* An initial state given twice, cycles, and a state that cannot be reached.
Tangled == [init |-> <<3, 1, 3, 2>>,
            next |-> << <<5, 4>>, <<4, 6>>, <<1, 5>>, <<4>>, <<7, 3>>, <<7>>, <<2>>, <<1>> >>]

\* One state a level.
Chain == [init |-> <<1>>, next |-> << <<2>>, <<3>>, <<1>> >>]

Empty == [init |-> <<>>, next |-> <<>>]

SomeGraphs == {Shared, Tangled, Chain, Empty}
=============================================================================
