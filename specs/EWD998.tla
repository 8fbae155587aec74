------------------------------- MODULE EWD998 -------------------------------
(***************************************************************************)
(* Safra's termination detection, which Dijkstra describes in EWD 998.     *)
(*                                                                         *)
(* Each node keeps a balance: messages sent less messages received.  A     *)
(* token goes round the ring from node 1 to the leader N, waits at each    *)
(* node until it rests, and adds up the balances.  A total of zero means   *)
(* that no message is under way, unless one was received during the round. *)
(* So receiving stains a node, the token picks up the stain, and the       *)
(* leader trusts only a clean round.                                       *)
(***************************************************************************)
EXTENDS Integers

CONSTANT N
ASSUME N \in Nat /\ N >= 1

Nodes == 1..N

VARIABLES busy, inbox, announced, \* As in Quiescence.
          balance,
          stained, \* The nodes that have received since the token left them.
          token

vars == <<busy, inbox, announced, balance, stained, token>>

Abstract == INSTANCE Quiescence

\* The first token is stained, since it has not been round.
Init == /\ Abstract!Init
        /\ balance = [n \in Nodes |-> 0]
        /\ stained = {}
        /\ token = [at |-> N, total |-> 0, clean |-> FALSE]

Send(from, to) ==
    /\ from # to
    /\ Abstract!Send(from, to)
    /\ balance' = [balance EXCEPT ![from] = @ + 1]
    /\ UNCHANGED <<stained, token>>

Receive(n) ==
    /\ Abstract!Receive(n)
    /\ balance' = [balance EXCEPT ![n] = @ - 1]
    /\ stained' = stained \cup {n}
    /\ UNCHANGED token

Rest(n) == Abstract!Rest(n) /\ UNCHANGED <<balance, stained, token>>

-----------------------------------------------------------------------------
MayHandleToken(n) == token.at = n /\ n \notin busy

\* The token with the contribution of node n, which holds it.
Stamped(n) == [at    |-> n + 1,
               total |-> token.total + balance[n],
               clean |-> token.clean /\ n \notin stained]

RoundSucceeded == Stamped(N).clean /\ Stamped(N).total = 0

Release(n, next) ==
    /\ token' = next
    /\ stained' = stained \ {n}
    /\ UNCHANGED <<busy, inbox, announced, balance>>

Forward(n) == MayHandleToken(n) /\ Release(n, Stamped(n))

NewRound ==
    /\ MayHandleToken(N)
    /\ ~RoundSucceeded
    /\ Release(N, [at |-> 1, total |-> 0, clean |-> TRUE])

Announce ==
    /\ MayHandleToken(N)
    /\ RoundSucceeded
    /\ announced' = TRUE
    /\ UNCHANGED <<busy, inbox, balance, stained, token>>

Detect == NewRound \/ Announce \/ \E n \in Nodes \ {N} : Forward(n)

Next == \/ \E from, to \in Nodes : Send(from, to)
        \/ \E n \in Nodes : Receive(n) \/ Rest(n)
        \/ Detect

UnfairSpec == Init /\ [][Next]_vars

Spec == UnfairSpec /\ WF_vars(Detect)

-----------------------------------------------------------------------------
\* f[first] + ... + f[last]
RECURSIVE Sum(_, _, _)
Sum(f, first, last) == IF first > last THEN 0 ELSE f[first] + Sum(f, first + 1, last)

TypeOK == /\ busy \subseteq Nodes
          /\ inbox \in [Nodes -> Nat]
          /\ announced \in BOOLEAN
          /\ balance \in [Nodes -> Int]
          /\ stained \subseteq Nodes
          /\ token \in [at : Nodes, total : Int, clean : BOOLEAN]

BooksBalance == Sum(balance, 1, N) = Sum(inbox, 1, N)

\* What the token says of the nodes behind it is still true.
RoundIsAccurate == /\ \A n \in busy : n >= token.at
                   /\ token.total = Sum(balance, 1, token.at - 1)

\* Whatever happens, the leader will not trust this round.
RoundIsDoomed == \/ ~token.clean
                 \/ \E n \in stained : n >= token.at
                 \/ token.total + Sum(balance, token.at, N) > 0

NeverEarly == announced => Abstract!Quiet

\* Inductive: every step from any state that satisfies it preserves it.
Inv == /\ TypeOK
       /\ BooksBalance
       /\ ~RoundIsDoomed => RoundIsAccurate
       /\ NeverEarly

Refinement == Abstract!Spec
=============================================================================
