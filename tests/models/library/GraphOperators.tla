(* TEST
   exit: 0
*)
---- MODULE GraphOperators ----
EXTENDS Integers, FiniteSets, Graphs
Undirected == INSTANCE UndirectedGraphs
Lasso == [node |-> 1..4, edge |-> {<<1, 2>>, <<2, 3>>, <<3, 2>>}]
Fork == [node |-> 1..3, edge |-> {<<2, 1>>, <<3, 1>>}]
Islands == [node |-> 1..4, edge |-> {{1, 3}, {3, 4}, {2}}]
ASSUME Descendants(Lasso, 1) = {2, 3} /\ Ancestors(Lasso, 2) = 1..3 /\ Descendants(Lasso, 4) = {}
ASSUME Roots(Lasso) = {1, 4} /\ Leaves(Lasso) = {4} /\ InDegree(Lasso, 2) = 2
ASSUME AreConnectedIn(1, 3, Lasso) /\ ~AreConnectedIn(3, 1, Lasso) /\ ConnectionsIn(Lasso)[4, 4]
ASSUME Cardinality(SimplePath(Lasso)) = 8 /\ <<1, 2, 3, 2>> \in Path(Lasso) \ SimplePath(Lasso)
ASSUME IsDag(Fork) /\ ~IsDag(Lasso) /\ IsTreeWithRoot(Fork, 1) /\ ~IsTreeWithRoot(Fork, 2)
ASSUME Cardinality(DirectedSubgraph(Fork)) = 13
\* Of the 64 graphs without loops on three nodes, 18 are strongly connected and 25 have no cycle.
ASSUME Cardinality({graph \in Graphs(1..3) : IsStronglyConnected(graph)}) = 18 * 8
ASSUME Cardinality({graph \in Graphs(1..3) : IsDag(graph)}) = 25
ASSUME Undirected!ConnectedComponents(Islands) = {{2}, {1, 3, 4}} /\ Undirected!AreConnectedIn(4, 1, Islands)
ASSUME <<4, 3, 1>> \in Undirected!SimplePath(Islands) /\ ~Undirected!IsLoopFreeUndirectedGraph(Islands)
ASSUME ~Undirected!IsStronglyConnected([node |-> {}, edge |-> {}])
Step == [from, to \in 1..4 |-> to = from + 1]
ASSUME TransitiveClosure(Step, 1..4) = [from, to \in 1..4 |-> from < to]
ASSUME IsTotallyOrdered(ReflexiveTransitiveClosure(Step, 1..4), 1..4) /\ ~IsConnected(Step, 1..4)
====
---- CONFIG GraphOperators ----
====
