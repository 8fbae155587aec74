---- MODULE Relay ----
\* One behavior of 5,000 steps. Three nodes hand a count on through queues, and log every 25th.
EXTENDS Naturals, Sequences
VARIABLES queue, count, log, origin
Init == queue = <<<<0>>, <<>>, <<>>>> /\ count = 0 /\ log = <<>> /\ origin = "start"
Pass(n) ==
    /\ queue[n] # <<>>
    /\ count' = Head(queue[n]) + 1
    /\ queue' = [queue EXCEPT ![n] = Tail(@), ![(n % 3) + 1] = Append(@, count')]
    /\ log' = IF count' % 25 = 0 THEN Append(log, count') ELSE log
    /\ UNCHANGED origin
Next == \E n \in 1..3 : Pass(n)
Inv == count < 5000
====
