---- MODULE Toolbox ----
\* What expressions that explore a trace can ask about it.
LOCAL INSTANCE TLC

\* The states up to the current one, as a sequence of records.
_TETrace == CHOOSE result : TRUE

\* The place of the current state in the trace, from 1.
_TEPosition == IF TLCGet("level") = 0 THEN 1 ELSE TLCGet("level")
====
