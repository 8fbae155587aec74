---- MODULE Containers ----
\* One behavior, in which "a" sends to "b" through a queue, a bag and a set that keeps its elements.
EXTENDS Naturals, Sequences, Bags
VARIABLES turn, seen, queue, bag, board
Note == [text |-> "hello"]
Init == turn = 1 /\ seen = [p \in {"a", "b"} |-> 0] /\ queue = <<>> /\ bag = EmptyBag /\ board = {}
Acts(p, owner, turns) == p = owner /\ turn \in turns
Send(p) ==
    /\ Acts(p, "a", 1..3)
    /\ queue' = Append(queue, 10 * turn)
    /\ UNCHANGED <<seen, bag, board>>
Receive(p) ==
    /\ Acts(p, "b", 4..5)
    /\ queue' = IF turn = 4 THEN Append(Tail(queue), 40) ELSE Tail(queue)
    /\ UNCHANGED <<seen, bag, board>>
Put(p) == Acts(p, "a", 6..7) /\ bag' = bag (+) SetToBag({"x"}) /\ UNCHANGED <<seen, queue, board>>
Get(p) == Acts(p, "b", 8..9) /\ bag' = bag (-) SetToBag({"x"}) /\ UNCHANGED <<seen, queue, board>>
Post(p) == Acts(p, "a", {10}) /\ board' = {Note} /\ UNCHANGED <<seen, queue, bag>>
Look(p) == Acts(p, "b", {11}) /\ \E note \in board : seen' = [seen EXCEPT ![p] = 1] /\ UNCHANGED <<queue, bag, board>>
Next == turn' = turn + 1 /\ \E p \in {"a", "b"} : Send(p) \/ Receive(p) \/ Put(p) \/ Get(p) \/ Post(p) \/ Look(p)
====
