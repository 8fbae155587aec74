---- MODULE DyadicRationals ----
\* Fractions whose denominator is a power of two, as records in lowest terms.
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC

LOCAL Reduce(fraction) ==
    LET RECURSIVE Divisor(_, _)
        Divisor(one, other) == IF other = 0 THEN one ELSE Divisor(other, one % other)
        common == Divisor(fraction.num, fraction.den)
    IN [num |-> fraction.num \div common, den |-> fraction.den \div common]

Zero == [num |-> 0, den |-> 1]
One == [num |-> 1, den |-> 1]

IsDyadicRational(fraction) == \E exponent \in 0..62 : fraction.den = 2 ^ exponent

Half(fraction) == Reduce([num |-> fraction.num, den |-> 2 * fraction.den])

Add(left, right) ==
    LET common == IF left.den < right.den THEN right.den ELSE left.den
        Scaled(fraction) == fraction.num * (common \div fraction.den)
    IN IF left = Zero THEN right ELSE Reduce([num |-> Scaled(left) + Scaled(right), den |-> common])

\* Such as "3/8".
PrettyPrint(fraction) ==
    ToString(fraction.num) \o (IF fraction \in {Zero, One} THEN "" ELSE "/" \o ToString(fraction.den))
====
