---------------------------- MODULE LevelSearch ----------------------------
(***************************************************************************)
(* The parallel search of tlacheck.  Workers take consecutive jobs from    *)
(* the queue and expand them at the same time.  The seen set is split into *)
(* shards.  A worker drops the successors that it finds in their shards,   *)
(* but those may still grow.  Each shard then takes the batches in the     *)
(* order of the jobs, and no shard waits for another.  A new state's       *)
(* number follows from the sizes of the shards, and is the one that a      *)
(* single thread would give it.                                            *)
(***************************************************************************)
EXTENDS Integers, Sequences, FiniteSets

CONSTANTS Workers, \* The holders of batches.  A thread that goes on while its
                   \* batch waits for the shards is several of them.
          Graphs,  \* Each has a sequence `init` of states, and for each state
                   \* s the sequence `next[s]` of its successors.  States are
                   \* numbers, and stand for their fingerprints too.
          MaxJob,  \* The most states in one job.
          NShards

VARIABLES graph,    \* The graph being searched.  It never changes.
          queue,    \* The states that have been reported, in that order.
          taken,    \* This many of them have been handed out,
          reported, \* and the successors of this many are in the queue.
          seen,     \* For each shard, its states,
          served,   \* and of how many states it has had the successors.
          log,      \* The states that have been logged, each with its number.
          batch     \* What each worker holds.

vars == <<graph, queue, taken, reported, seen, served, log, batch>>

Range(seq) == {seq[i] : i \in DOMAIN seq}

\* `seq`, followed by those of `more` that are new, each once.
RECURSIVE AddNew(_, _)
AddNew(seq, more) ==
    IF more = <<>> THEN seq
    ELSE AddNew(IF Head(more) \in Range(seq) THEN seq ELSE Append(seq, Head(more)),
                Tail(more))

Shards == 0..(NShards - 1)
ShardOf(s) == s % NShards

\* A job is queue[first..last].  The states before `cursor` are expanded.
\* `known` adds up the sizes that the shards had before they answered.
Batch(first, last) ==
    [first |-> first, last |-> last, cursor |-> first, candidates |-> <<>>,
     answered |-> {}, new |-> {}, known |-> 0, isLogged |-> FALSE]
Idle == Batch(0, -1)

NewStates(b) == SelectSeq(AddNew(<<>>, b.candidates), LAMBDA s : s \in b.new)

Init == /\ graph \in Graphs
        /\ queue = AddNew(<<>>, graph.init)
        /\ taken = 0
        /\ reported = 0
        /\ seen = [h \in Shards |-> {s \in Range(queue) : ShardOf(s) = h}]
        /\ served = [h \in Shards |-> 0]
        /\ log = {<<i, queue[i]>> : i \in DOMAIN queue}
        /\ batch = [w \in Workers |-> Idle]

Take(w) ==
    /\ batch[w] = Idle
    /\ \E last \in (taken + 1)..(taken + MaxJob) :
          /\ last <= Len(queue)
          /\ batch' = [batch EXCEPT ![w] = Batch(taken + 1, last)]
          /\ taken' = last
    /\ UNCHANGED <<graph, queue, reported, seen, served, log>>

Expand(w) ==
    LET b == batch[w]
        unseen == SelectSeq(graph.next[queue[b.cursor]], LAMBDA s : s \notin seen[ShardOf(s)])
    IN  /\ b.cursor <= b.last
        /\ batch' = [batch EXCEPT ![w].cursor = @ + 1, ![w].candidates = @ \o unseen]
        /\ UNCHANGED <<graph, queue, taken, reported, seen, served, log>>

Deduplicate(w, h) ==
    LET b == batch[w]
        new == {s \in Range(b.candidates) : ShardOf(s) = h} \ seen[h]
    IN  /\ b.cursor > b.last
        /\ b.first = served[h] + 1
        /\ seen' = [seen EXCEPT ![h] = @ \cup new]
        /\ served' = [served EXCEPT ![h] = b.last]
        /\ batch' = [batch EXCEPT ![w].answered = @ \cup {h},
                                  ![w].new = @ \cup new,
                                  ![w].known = @ + Cardinality(seen[h])]
        /\ UNCHANGED <<graph, queue, taken, reported, log>>

\* It does not wait for earlier jobs.
Log(w) ==
    LET b == batch[w]
    IN  /\ b.answered = Shards /\ ~b.isLogged
        /\ log' = log \cup {<<b.known + i, NewStates(b)[i]>> : i \in DOMAIN NewStates(b)}
        /\ batch' = [batch EXCEPT ![w].isLogged = TRUE]
        /\ UNCHANGED <<graph, queue, taken, reported, seen, served>>

Report(w) ==
    /\ batch[w].isLogged
    /\ batch[w].first = reported + 1
    /\ queue' = queue \o NewStates(batch[w])
    /\ reported' = batch[w].last
    /\ batch' = [batch EXCEPT ![w] = Idle]
    /\ UNCHANGED <<graph, taken, seen, served, log>>

Work(w) == Take(w) \/ Expand(w) \/ (\E h \in Shards : Deduplicate(w, h)) \/ Log(w) \/ Report(w)

Done == reported = Len(queue)

Next == \/ \E w \in Workers : Work(w)
        \/ Done /\ UNCHANGED vars

Spec == Init /\ [][Next]_vars /\ \A w \in Workers : WF_vars(Work(w))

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
    IN  /\ Len(queue) <= Len(all) /\ queue = SubSeq(all, 1, Len(queue))
        /\ \A entry \in log : entry[1] \in DOMAIN all /\ all[entry[1]] = entry[2]

NoStateQueuedTwice == \A i, j \in DOMAIN queue : queue[i] = queue[j] => i = j

FindsExactlyTheReachable == <>[](Done /\ Range(queue) = Closure(Range(graph.init)))
=============================================================================
