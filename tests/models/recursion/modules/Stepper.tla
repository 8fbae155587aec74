---- MODULE Stepper ----
EXTENDS Integers
VARIABLE v
RECURSIVE Later(_, _, _)
Later(Move(_), w, n) == IF n = 0 THEN Move(w) ELSE Later(Move, w, n - 1)
Step == Later(LAMBDA w : w' = w + 1, v, 2)
CanBeOdd == ENABLED Later(LAMBDA w : w' = 1, v, 2)
====
