------------------------------ MODULE SpinLock ------------------------------
(***************************************************************************)
(* A test-and-set lock.  It is safe, and some thread always gets it, but   *)
(* one thread can starve: whenever another holds the lock, its Acquire is  *)
(* disabled, so weak fairness never forces that step.                      *)
(*                                                                         *)
(* SpinLock.cfg shows the starving thread.  SpinLockStrong.cfg passes, as  *)
(* it assumes strong fairness, which a real lock must earn with a queue.   *)
(***************************************************************************)
CONSTANT Threads

VARIABLES locked, pc
vars == <<locked, pc>>

Init == locked = FALSE /\ pc = [t \in Threads |-> "idle"]

Move(t, from, to) == pc[t] = from /\ pc' = [pc EXCEPT ![t] = to]

Request(t) == Move(t, "idle", "waiting") /\ UNCHANGED locked
Acquire(t) == ~locked /\ Move(t, "waiting", "holding") /\ locked' = TRUE
Release(t) == Move(t, "holding", "idle") /\ locked' = FALSE

Next == \E t \in Threads : Request(t) \/ Acquire(t) \/ Release(t)

Spec == /\ Init /\ [][Next]_vars
        /\ \A t \in Threads : WF_vars(Acquire(t)) /\ WF_vars(Release(t))

StrongSpec == Spec /\ \A t \in Threads : SF_vars(Acquire(t))

-----------------------------------------------------------------------------
MutualExclusion == \A t, u \in Threads : pc[t] = "holding" /\ pc[u] = "holding" => t = u

SomeoneGetsIn == (\E t \in Threads : pc[t] = "waiting") ~> (\E t \in Threads : pc[t] = "holding")

NoStarvation == \A t \in Threads : pc[t] = "waiting" ~> pc[t] = "holding"
=============================================================================
