--------------------------- MODULE ReplicatedLog ---------------------------
(***************************************************************************)
(* A log that a majority of replicas keeps.  A replica leads an epoch once *)
(* a majority has promised it that epoch, and takes over the best of their *)
(* logs.  It then sends its log to the others, and commits as much of it   *)
(* as a majority has stored.  Messages may come late, twice or never.      *)
(***************************************************************************)
EXTENDS Integers, Sequences, FiniteSets, TLC

CONSTANTS Replicas, Commands, MaxEpoch, MaxLength

VARIABLES
    epoch,      \* The latest epoch that each replica has heard of
    role,       \* "backup", "candidate" or "leader"
    log,        \* A sequence of commands for each replica
    written,    \* The epoch of the leader that each log comes from
    messages,   \* All that has been sent
    commits     \* A history: each prefix that a leader has declared final

vars == <<epoch, role, log, written, messages, commits>>

IsMajority(group) == 2 * Cardinality(group) > Cardinality(Replicas)
IsPrefix(a, b) == Len(a) <= Len(b) /\ SubSeq(b, 1, Len(a)) = a
Sent(kind, e) == {m \in messages : m.kind = kind /\ m.epoch = e}
Send(m) == m \notin messages /\ messages' = messages \cup {m}

Init ==
    /\ epoch = [r \in Replicas |-> 0]
    /\ role = [r \in Replicas |-> "backup"]
    /\ log = [r \in Replicas |-> <<>>]
    /\ written = [r \in Replicas |-> 0]
    /\ messages = {}
    /\ commits = {}

Campaign(r) ==
    /\ epoch[r] < MaxEpoch
    /\ epoch' = [epoch EXCEPT ![r] = @ + 1]
    /\ role' = [role EXCEPT ![r] = "candidate"]
    /\ Send([kind |-> "ask", epoch |-> epoch[r] + 1, from |-> r])
    /\ UNCHANGED <<log, written, commits>>

Promise(r, ask) ==
    /\ ask.kind = "ask"
    /\ ask.epoch > epoch[r]
    /\ epoch' = [epoch EXCEPT ![r] = ask.epoch]
    /\ role' = [role EXCEPT ![r] = "backup"]
    /\ Send([kind |-> "promise", epoch |-> ask.epoch, from |-> r, to |-> ask.from,
             log |-> log[r], written |-> written[r]])
    /\ UNCHANGED <<log, written, commits>>

IsAtLeast(a, b) == a.written > b.written \/ (a.written = b.written /\ Len(a.log) >= Len(b.log))

Lead(r) ==
    LET promises == {m \in Sent("promise", epoch[r]) : m.to = r}
        offers == {[log |-> m.log, written |-> m.written] : m \in promises}
                      \cup {[log |-> log[r], written |-> written[r]]}
    IN /\ role[r] = "candidate"
       /\ IsMajority({m.from : m \in promises} \cup {r})
       /\ \E best \in offers :
            /\ \A other \in offers : IsAtLeast(best, other)
            /\ log' = [log EXCEPT ![r] = best.log]
       /\ role' = [role EXCEPT ![r] = "leader"]
       /\ written' = [written EXCEPT ![r] = epoch[r]]
       /\ UNCHANGED <<epoch, messages, commits>>

Propose(r, command) ==
    /\ role[r] = "leader"
    /\ Len(log[r]) < MaxLength
    /\ log' = [log EXCEPT ![r] = Append(@, command)]
    /\ Send([kind |-> "store", epoch |-> epoch[r], from |-> r, log |-> Append(log[r], command)])
    /\ UNCHANGED <<epoch, role, written, commits>>

Store(r, order) ==
    /\ order.kind = "store"
    /\ order.from # r
    /\ order.epoch >= epoch[r]
    /\ order.epoch > written[r] \/ Len(order.log) > Len(log[r])
    /\ epoch' = [epoch EXCEPT ![r] = order.epoch]
    /\ role' = [role EXCEPT ![r] = "backup"]
    /\ log' = [log EXCEPT ![r] = order.log]
    /\ written' = [written EXCEPT ![r] = order.epoch]
    /\ Send([kind |-> "stored", epoch |-> order.epoch, from |-> r, length |-> Len(order.log)])
    /\ UNCHANGED commits

Commit(r) ==
    /\ role[r] = "leader"
    /\ \E length \in 1..Len(log[r]) :
         LET holders == {m.from : m \in {s \in Sent("stored", epoch[r]) : s.length >= length}}
         IN /\ IsMajority(holders \cup {r})
            /\ commits' = commits \cup {[epoch |-> epoch[r], log |-> SubSeq(log[r], 1, length)]}
    /\ UNCHANGED <<epoch, role, log, written, messages>>

Next ==
    \E r \in Replicas :
        \/ Campaign(r) \/ Lead(r) \/ Commit(r)
        \/ \E command \in Commands : Propose(r, command)
        \/ \E m \in messages : Promise(r, m) \/ Store(r, m)

Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------

OneLeaderInEachEpoch ==
    \A a, b \in messages : a.kind = "store" /\ b.kind = "store" /\ a.epoch = b.epoch => a.from = b.from

CommitsAgree == \A a, b \in commits : IsPrefix(a.log, b.log) \/ IsPrefix(b.log, a.log)

LaterLeadersHaveAllCommits ==
    \A c \in commits, r \in Replicas : role[r] = "leader" /\ epoch[r] >= c.epoch => IsPrefix(c.log, log[r])

\* Whoever says that it has stored a log has been sent one of that length.
AnswersHaveOrders ==
    \A answer \in messages :
        answer.kind = "stored" => \E order \in Sent("store", answer.epoch) : Len(order.log) = answer.length

Symmetry == Permutations(Replicas) \cup Permutations(Commands)
=============================================================================
