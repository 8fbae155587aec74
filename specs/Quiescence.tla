----------------------------- MODULE Quiescence -----------------------------
(***************************************************************************)
(* What termination detection must achieve.  Busy nodes send messages, and *)
(* a message makes its receiver busy.  Once no node is busy and no message *)
(* is under way, that stays so.  An observer who sees everything announces *)
(* it: never too early, and sooner or later.                               *)
(***************************************************************************)
EXTENDS Naturals

CONSTANT Nodes

VARIABLES busy,     \* The nodes that are computing.
          inbox,    \* How many messages are on their way to each node.
          announced

vars == <<busy, inbox, announced>>

Quiet == busy = {} /\ \A n \in Nodes : inbox[n] = 0

Init == /\ busy \in SUBSET Nodes
        /\ inbox = [n \in Nodes |-> 0]
        /\ announced = FALSE

Send(from, to) ==
    /\ from \in busy
    /\ inbox' = [inbox EXCEPT ![to] = @ + 1]
    /\ UNCHANGED <<busy, announced>>

Receive(n) ==
    /\ inbox[n] > 0
    /\ inbox' = [inbox EXCEPT ![n] = @ - 1]
    /\ busy' = busy \cup {n}
    /\ UNCHANGED announced

Rest(n) == n \in busy /\ busy' = busy \ {n} /\ UNCHANGED <<inbox, announced>>

Announce == Quiet /\ announced' = TRUE /\ UNCHANGED <<busy, inbox>>

Next == \/ \E from, to \in Nodes : Send(from, to)
        \/ \E n \in Nodes : Receive(n) \/ Rest(n)
        \/ Announce

Spec == Init /\ [][Next]_vars /\ WF_vars(Announce)
=============================================================================
