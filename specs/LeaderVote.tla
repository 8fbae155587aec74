----------------------------- MODULE LeaderVote -----------------------------
(***************************************************************************)
(* Nodes elect a leader for each term, and each has one vote in a term.    *)
(* A candidate that hears nothing tries again in the next term.            *)
(*                                                                         *)
(* The protocol has a mistake, which the counterexample shows.             *)
(***************************************************************************)
EXTENDS Naturals, FiniteSets

CONSTANTS Nodes, MaxTerm

VARIABLES role, term,
          votes,   \* The nodes that a candidate counts as its voters.
          network

vars == <<role, term, votes, network>>

Message(kind, from, to, t) == [kind |-> kind, from |-> from, to |-> to, term |-> t]

Init == /\ role = [n \in Nodes |-> "follower"]
        /\ term = [n \in Nodes |-> 0]
        /\ votes = [n \in Nodes |-> {}]
        /\ network = {}

Campaign(n) ==
    /\ role[n] # "leader"
    /\ term[n] < MaxTerm
    /\ role' = [role EXCEPT ![n] = "candidate"]
    /\ term' = [term EXCEPT ![n] = @ + 1]
    /\ votes' = [votes EXCEPT ![n] = {n}]
    /\ network' = network \cup
         {Message("ask", n, k, term[n] + 1) :
            k \in Nodes \ {n}}

Vote(n, m) ==
    /\ m.kind = "ask"
    /\ m.term > term[n]
    /\ role' = [role EXCEPT ![n] = "follower"]
    /\ term' = [term EXCEPT ![n] = m.term]
    /\ network' = (network \ {m}) \cup
         {Message("vote", n, m.from, m.term)}
    /\ UNCHANGED votes

CountVote(n, m) ==
    /\ m.kind = "vote"
    /\ role[n] = "candidate"
    /\ votes' = [votes EXCEPT ![n] = @ \cup {m.from}]
    /\ network' = network \ {m}
    /\ UNCHANGED <<role, term>>

Lead(n) ==
    /\ role[n] = "candidate"
    /\ 2 * Cardinality(votes[n]) > Cardinality(Nodes)
    /\ role' = [role EXCEPT ![n] = "leader"]
    /\ UNCHANGED <<term, votes, network>>

Next == \/ \E n \in Nodes : Campaign(n) \/ Lead(n)
        \/ \E m \in network : Vote(m.to, m) \/ CountVote(m.to, m)

Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------
OneLeaderPerTerm ==
    \A a, b \in Nodes :
        ~ /\ a # b
          /\ role[a] = "leader"
          /\ role[b] = "leader"
          /\ term[a] = term[b]
=============================================================================
