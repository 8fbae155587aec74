---- MODULE Gauge ----
EXTENDS Naturals
CONSTANTS Size, Unit
VARIABLE level
Top == 0
Above(n) == 0
Mark == 0
Readings == <<Top, Above(1000), Unit, Mark, {n \in Nat : n > 1}>>
====
