(* TEST
   exit: 0
   distinct: 41
*)
---- MODULE GrowingLambda ----
\* Each level of these recursions has another operator.
EXTENDS Integers
VARIABLE x
RECURSIVE Wrap(_, _), Tree(_, _)
Wrap(Op(_), n) == IF n = 0 THEN Op(0) ELSE LET twice == 2 * n IN Wrap(LAMBDA v : Op(v + twice - n), n - 1)
Tree(Op(_), n) == IF n = 0 THEN Op(0) ELSE Tree(LAMBDA v : Op(v + n), n - 1) + Tree(LAMBDA v : Op(v), n - 1)
Last == Wrap(LAMBDA v : v, 8) + 4
ASSUME Wrap(LAMBDA v : v, 100) = 5050
Init == x = 0
Next == x < Last /\ x' = x + 1
Inv == /\ Wrap(LAMBDA v : v + x, x) = x + (x * (x + 1)) \div 2
       /\ x \in 1..8 => 2 * Tree(LAMBDA v : v, x) = 2^(x - 1) * x * (x + 1)
Ends == \A n \in 1..Last : <>(x = n)
Spec == Init /\ [][Next]_x /\ WF_x(Next)
====
---- CONFIG GrowingLambda ----
SPECIFICATION Spec INVARIANT Inv PROPERTY Ends CHECK_DEADLOCK FALSE
====
