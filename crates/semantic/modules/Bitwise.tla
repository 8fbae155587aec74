---- MODULE Bitwise ----
\* Natural numbers as strings of bits.
LOCAL INSTANCE Integers

\* Applies Bit to each pair of bits, up to the highest that is set in either number.
LOCAL BitByBit(Bit(_, _), left, right) ==
    LET RECURSIVE Over(_, _)
        Over(one, other) ==
            IF one = 0 /\ other = 0 THEN 0 ELSE Bit(one % 2, other % 2) + 2 * Over(one \div 2, other \div 2)
    IN Over(left, right)

left & right == BitByBit(LAMBDA one, other : one * other, left, right)
left | right == BitByBit(LAMBDA one, other : IF one = 1 THEN 1 ELSE other, left, right)
left ^^ right == BitByBit(LAMBDA one, other : IF one = other THEN 0 ELSE 1, left, right)

\* Leading zeros stay zeros.
Not(number) == BitByBit(LAMBDA one, other : 1 - one, number, 0)

shiftR(number, places) == number \div (2 ^ places)
====
