(* TEST
   exit: 0
   generated: 4
   distinct: 3
*)
---- MODULE DoublingActions ----
\* Written out, this chain of actions would have a billion branches.
EXTENDS Integers
VARIABLE x
A0(n) == x' = n
A1(n) == IF x = 1 THEN A0(n + 1) ELSE A0(n)
A2(n) == IF x = 2 THEN A1(n + 1) ELSE A1(n)
A3(n) == IF x = 3 THEN A2(n + 1) ELSE A2(n)
A4(n) == IF x = 4 THEN A3(n + 1) ELSE A3(n)
A5(n) == IF x = 5 THEN A4(n + 1) ELSE A4(n)
A6(n) == IF x = 6 THEN A5(n + 1) ELSE A5(n)
A7(n) == IF x = 7 THEN A6(n + 1) ELSE A6(n)
A8(n) == IF x = 8 THEN A7(n + 1) ELSE A7(n)
A9(n) == IF x = 9 THEN A8(n + 1) ELSE A8(n)
A10(n) == IF x = 10 THEN A9(n + 1) ELSE A9(n)
A11(n) == IF x = 11 THEN A10(n + 1) ELSE A10(n)
A12(n) == IF x = 12 THEN A11(n + 1) ELSE A11(n)
A13(n) == IF x = 13 THEN A12(n + 1) ELSE A12(n)
A14(n) == IF x = 14 THEN A13(n + 1) ELSE A13(n)
A15(n) == IF x = 15 THEN A14(n + 1) ELSE A14(n)
A16(n) == IF x = 16 THEN A15(n + 1) ELSE A15(n)
A17(n) == IF x = 17 THEN A16(n + 1) ELSE A16(n)
A18(n) == IF x = 18 THEN A17(n + 1) ELSE A17(n)
A19(n) == IF x = 19 THEN A18(n + 1) ELSE A18(n)
A20(n) == IF x = 20 THEN A19(n + 1) ELSE A19(n)
A21(n) == IF x = 21 THEN A20(n + 1) ELSE A20(n)
A22(n) == IF x = 22 THEN A21(n + 1) ELSE A21(n)
A23(n) == IF x = 23 THEN A22(n + 1) ELSE A22(n)
A24(n) == IF x = 24 THEN A23(n + 1) ELSE A23(n)
A25(n) == IF x = 25 THEN A24(n + 1) ELSE A24(n)
A26(n) == IF x = 26 THEN A25(n + 1) ELSE A25(n)
A27(n) == IF x = 27 THEN A26(n + 1) ELSE A26(n)
A28(n) == IF x = 28 THEN A27(n + 1) ELSE A27(n)
A29(n) == IF x = 29 THEN A28(n + 1) ELSE A28(n)
A30(n) == IF x = 30 THEN A29(n + 1) ELSE A29(n)
Init == x = 0
Next == A30(1)
====
---- CONFIG DoublingActions ----
INIT Init NEXT Next
====
