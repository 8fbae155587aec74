---------------------------- MODULE LevelSearch ----------------------------
(***************************************************************************)
(* The parallel search of tlacheck.  Workers take consecutive batches of   *)
(* the current level and expand them at the same time.  A worker drops     *)
(* the successors that it finds in the seen set, but others may add to     *)
(* that set before it commits.  Batches commit strictly in order and look  *)
(* again, so states get the order that one thread would give them.         *)
(***************************************************************************)
EXTENDS Integers, Sequences

CONSTANTS Workers, \* The holders of batches.  A thread that goes on while its
                   \* batch waits for its turn is several of them.
          Graphs,  \* Each has a sequence `init` of states, and for each state
                   \* s the sequence `next[s]` of its successors.
          MaxBatch \* The most states in one batch.

VARIABLES graph,     \* The graph being searched.  It never changes.
          order,     \* The discovered states.  Their set is the seen set.
          levelEnd,  \* The current level ends with order[levelEnd].
          taken,     \* This many states of `order` have been handed out,
          committed, \* and the successors of this many are committed.
          batch      \* What each worker holds.

vars == <<graph, order, levelEnd, taken, committed, batch>>

Range(seq) == {seq[i] : i \in DOMAIN seq}

\* `seq`, followed by those of `more` that are new, each once.
RECURSIVE AddNew(_, _)
AddNew(seq, more) ==
    IF more = <<>> THEN seq
    ELSE AddNew(IF Head(more) \in Range(seq) THEN seq ELSE Append(seq, Head(more)),
                Tail(more))

\* A batch is order[first..last].  The states before `cursor` are expanded.
Batch(first, last) == [first |-> first, last |-> last, cursor |-> first, survivors |-> <<>>]
Idle == Batch(0, -1)

Init == /\ graph \in Graphs
        /\ order = AddNew(<<>>, graph.init)
        /\ levelEnd = Len(order)
        /\ taken = 0
        /\ committed = 0
        /\ batch = [w \in Workers |-> Idle]

Take(w) ==
    /\ batch[w] = Idle
    /\ \E last \in (taken + 1)..(taken + MaxBatch) :
          /\ last <= levelEnd
          /\ batch' = [batch EXCEPT ![w] = Batch(taken + 1, last)]
          /\ taken' = last
    /\ UNCHANGED <<graph, order, levelEnd, committed>>

Expand(w) ==
    LET b == batch[w]
        IsUnseen(s) == s \notin Range(order)
        unseen == SelectSeq(graph.next[order[b.cursor]], IsUnseen)
    IN  /\ b.cursor <= b.last
        /\ batch' = [batch EXCEPT ![w].cursor = @ + 1, ![w].survivors = @ \o unseen]
        /\ UNCHANGED <<graph, order, levelEnd, taken, committed>>

Commit(w) ==
    /\ batch[w].cursor > batch[w].last
    /\ batch[w].first = committed + 1
    /\ order' = AddNew(order, batch[w].survivors)
    /\ committed' = batch[w].last
    /\ batch' = [batch EXCEPT ![w] = Idle]
    /\ UNCHANGED <<graph, levelEnd, taken>>

EndLevel ==
    /\ committed = levelEnd
    /\ levelEnd < Len(order)
    /\ levelEnd' = Len(order)
    /\ UNCHANGED <<graph, order, taken, committed, batch>>

Work(w) == Take(w) \/ Expand(w) \/ Commit(w)

Done == committed = Len(order)

Next == \/ \E w \in Workers : Work(w)
        \/ EndLevel
        \/ Done /\ UNCHANGED vars

Spec == /\ Init /\ [][Next]_vars
        /\ \A w \in Workers : WF_vars(Work(w))
        /\ WF_vars(EndLevel)

-----------------------------------------------------------------------------
\* The order in which one thread with one queue discovers the states.
RECURSIVE Sequential(_, _)
Sequential(seq, i) ==
    IF i > Len(seq) THEN seq ELSE Sequential(AddNew(seq, graph.next[seq[i]]), i + 1)

RECURSIVE Closure(_)
Closure(S) == LET more == S \cup UNION {Range(graph.next[s]) : s \in S}
              IN  IF more = S THEN S ELSE Closure(more)

InSequentialOrder ==
    LET all == Sequential(AddNew(<<>>, graph.init), 1)
    IN  Len(order) <= Len(all) /\ order = SubSeq(all, 1, Len(order))

NoStateQueuedTwice == \A i, j \in DOMAIN order : order[i] = order[j] => i = j

FindsExactlyTheReachable == <>[](Done /\ Range(order) = Closure(Range(graph.init)))
=============================================================================
