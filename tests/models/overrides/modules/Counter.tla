---- MODULE Counter ----
EXTENDS Naturals
VARIABLE n
Top == 9
Scale(k) == k
LOCAL Wrap(k) == LET top == Scale(Top) IN k % top
Sum[k \in 0..3] == IF k = 0 THEN Top ELSE Sum[k - 1] + Top
Init == n = 0
Next == n' = Wrap(n + 1)
====
