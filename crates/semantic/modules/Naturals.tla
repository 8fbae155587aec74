---- MODULE Naturals ----
\* Arithmetic on whole numbers. Every operator is native, so the bodies are placeholders.

Nat == CHOOSE native : TRUE
a + b == CHOOSE native : TRUE
a - b == CHOOSE native : TRUE
a * b == CHOOSE native : TRUE
a ^ b == CHOOSE native : TRUE
a < b == CHOOSE native : TRUE
a > b == CHOOSE native : TRUE
a <= b == CHOOSE native : TRUE
a >= b == CHOOSE native : TRUE
a % b == CHOOSE native : TRUE
a \div b == CHOOSE native : TRUE
a .. b == CHOOSE native : TRUE
====
