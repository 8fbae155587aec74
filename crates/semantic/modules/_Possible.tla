---- MODULE _Possible ----
\* How often each predicate under _POSSIBLE in the configuration has been true.
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC
LOCAL INSTANCE TLCExt

\* Each worker keeps a function from names to counts here.
LOCAL Register == "s:_possible"
LOCAL CountIn(counts, name) == IF name \in DOMAIN counts THEN counts[name] ELSE 0

_Track(holds, name) ==
    LET counts == TLCGetOrDefault(Register, <<>>)
    IN TLCSet(Register, (name :> CountIn(counts, name) + (IF holds THEN 1 ELSE 0)) @@ counts)

\* The counts of all workers together.
_Counts ==
    LET shares == TLCGet("all:named")[Register]
        RECURSIVE Total(_, _)
        Total(name, rest) == IF rest = <<>> THEN 0 ELSE CountIn(Head(rest), name) + Total(name, Tail(rest))
    IN [name \in UNION {DOMAIN shares[worker] : worker \in DOMAIN shares} |-> Total(name, shares)]

_PrintCounts == PrintT(_Counts)
_CheckName(name) == IF CountIn(_Counts, name) > 0 THEN TRUE ELSE ~_PrintCounts
====
