------------------------------ MODULE LruCache ------------------------------
(***************************************************************************)
(* A write-back cache in front of a disk.  When it is full, the key that   *)
(* was used least recently makes room.  A value that was written gets to   *)
(* the disk then, or earlier by a flush in the background.                 *)
(***************************************************************************)
EXTENDS Naturals, Sequences

CONSTANTS Keys, Values, Capacity

VARIABLES order,  \* The cached keys, from the least recently used on.
          cached, \* Their values.
          dirty,  \* Those that have been written since they were last flushed.
          disk

vars == <<order, cached, dirty, disk>>

Init == /\ order = <<>>
        /\ cached = <<>>
        /\ dirty = {}
        /\ disk = [key \in Keys |-> 0]

Current(key) == IF key \in DOMAIN cached THEN cached[key] ELSE disk[key]

\* The keys that must make room for this one: none, or the oldest.
Evicted(key) == IF key \notin DOMAIN cached /\ Len(order) = Capacity THEN {Head(order)} ELSE {}

Use(key, value) ==
    /\ order' = Append(SelectSeq(order, LAMBDA k : k \notin Evicted(key) \cup {key}), key)
    /\ cached' = [k \in (DOMAIN cached \ Evicted(key)) \cup {key} |-> IF k = key THEN value ELSE cached[k]]
    /\ disk' = [k \in Keys |-> IF k \in Evicted(key) \cap dirty THEN cached[k] ELSE disk[k]]

Get(key, value) ==
    /\ value = Current(key)
    /\ Use(key, value)
    /\ dirty' = dirty \ Evicted(key)

Put(key, value) ==
    /\ Use(key, value)
    /\ dirty' = (dirty \ Evicted(key)) \cup {key}

Flush(key) ==
    /\ disk' = [disk EXCEPT ![key] = cached[key]]
    /\ dirty' = dirty \ {key}
    /\ UNCHANGED <<order, cached>>

Next == \/ \E key \in Keys, value \in Values : Get(key, value) \/ Put(key, value)
        \/ \E key \in dirty : Flush(key)

Spec == Init /\ [][Next]_vars

-----------------------------------------------------------------------------
Fits == Len(order) <= Capacity /\ DOMAIN cached = {order[i] : i \in DOMAIN order}

CleanIsOnDisk == \A key \in DOMAIN cached \ dirty : cached[key] = disk[key]

\* Only a write changes what a key reads as.
NothingIsLost == [][\A key \in Keys : Current(key)' # Current(key) => key \in dirty']_vars
=============================================================================
