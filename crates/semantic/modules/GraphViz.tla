---- MODULE GraphViz ----
\* A directed graph, as the module Graphs has them, as text in the DOT language. A primitive.
DotDiGraph(graph, NodeLabel(_), EdgeLabel(_)) == CHOOSE result : TRUE
====
