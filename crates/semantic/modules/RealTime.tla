---- MODULE RealTime ----
\* Bounds on the time at which steps happen. A specification may use these formulas, but they range
\* over real numbers and hide a variable, so no search can check them.
EXTENDS Reals
VARIABLE now

\* A step of the action that changes the subscript comes only after the action has been enabled
\* for `earliest` time units without one, and before it has been for more than `latest`.
RTBound(action, subscript, earliest, latest) ==
    \EE waited :
        LET restarts == <<action>>_subscript \/ ~(ENABLED <<action>>_subscript)'
        IN /\ waited = 0
           /\ [][waited' = IF restarts THEN 0 ELSE waited + (now' - now)]_<<waited, subscript, now>>
           /\ [][action => earliest <= waited]_subscript
           /\ [](waited <= latest)

\* Time passes every bound, in steps that leave the subscript as it is.
RTnow(subscript) ==
    LET Tick == now' \in Real /\ now < now' /\ UNCHANGED subscript
    IN now \in Real /\ [][Tick]_now /\ \A bound \in Real : WF_now(Tick /\ bound < now')
====
