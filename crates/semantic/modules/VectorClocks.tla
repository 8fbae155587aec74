---- MODULE VectorClocks ----
\* Ordering a log by its vector clocks: functions from nodes to counts, where a missing node has 0.
EXTENDS Naturals, Sequences, Functions

LOCAL HasSeenAll(clock, other) ==
    \A node \in DOMAIN other : other[node] <= IF node \in DOMAIN clock THEN clock[node] ELSE 0

\* No entry knows of all that a later one does.
IsCausalOrder(entries, Clock(_)) ==
    \A early \in DOMAIN entries : \A late \in (early + 1)..Len(entries) :
        ~HasSeenAll(Clock(entries[early]), Clock(entries[late]))

\* The entries in such an order. Node gives the node that made an entry, and Nodes the domain of a
\* clock. The log must hold every event that a clock counts.
CausalOrder(entries, Clock(_), Node(_), Nodes(_)) ==
    CHOOSE sorted \in [DOMAIN entries -> Range(entries)] :
        Range(entries) \subseteq Range(sorted) /\ IsCausalOrder(sorted, Clock)
====
