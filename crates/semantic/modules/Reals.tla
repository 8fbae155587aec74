---- MODULE Reals ----
\* Lets a specification mention real numbers. Only whole numbers have values in a model, so
\* evaluating Real, Infinity or a quotient with a remainder is an error.
EXTENDS Integers

Real == CHOOSE reals : Int \subseteq reals
a / b == CHOOSE quotient \in {IF b < 0 THEN (-a) \div (-b) ELSE a \div b} : quotient * b = a
Infinity == CHOOSE top : top \notin Real
====
