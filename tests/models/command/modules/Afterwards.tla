---- MODULE Afterwards ----
EXTENDS TLC
FiveStates == TLCGet("distinct") = 5
====
