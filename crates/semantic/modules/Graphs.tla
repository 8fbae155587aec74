---- MODULE Graphs ----
\* A directed graph is a record: `node` is a set, and `edge` is a set of pairs <<from, to>> of nodes.
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt, Relation

EmptyGraph == [node |-> {}, edge |-> {}]
\* Every graph with exactly these nodes.
Graphs(nodes) == [node : {nodes}, edge : SUBSET (nodes \X nodes)]

IsDirectedGraph(graph) == DOMAIN graph = {"node", "edge"} /\ graph.edge \subseteq graph.node \X graph.node
Transpose(graph) == [node |-> graph.node, edge |-> {<<pair[2], pair[1]>> : pair \in graph.edge}]
IsUndirectedGraph(graph) == IsDirectedGraph(graph) /\ Transpose(graph) = graph
GraphUnion(left, right) == [node |-> left.node \cup right.node, edge |-> left.edge \cup right.edge]

DirectedSubgraph(graph) ==
    UNION {[node : {nodes}, edge : SUBSET (graph.edge \cap (nodes \X nodes))] : nodes \in SUBSET graph.node}
UndirectedSubgraph(graph) == {part \in DirectedSubgraph(graph) : Transpose(part) = part}

IsBipartiteWithPartitions(graph, left, right) ==
    /\ left \cap right = {}
    /\ graph.node \subseteq left \cup right
    /\ graph.edge \subseteq (left \X right) \cup (right \X left)

\* Neighbors

Successors(graph, from) == {to \in graph.node : <<from, to>> \in graph.edge}
Predecessors(graph, to) == {from \in graph.node : <<from, to>> \in graph.edge}
AllSuccessors(graph, nodes) == UNION {Successors(graph, from) : from \in nodes}
AllPredecessors(graph, nodes) == UNION {Predecessors(graph, to) : to \in nodes}
OutDegree(graph, from) == Cardinality(Successors(graph, from))
InDegree(graph, to) == Cardinality(Predecessors(graph, to))
Roots(graph) == graph.node \ AllSuccessors(graph, graph.node)
Leaves(graph) == graph.node \ AllPredecessors(graph, graph.node)

\* Paths

\* An infinite set, of use only to test membership.
Path(graph) ==
    {path \in Seq(graph.node) :
        Len(path) > 0 /\ \A place \in 2..Len(path) : <<path[place - 1], path[place]>> \in graph.edge}
\* The paths that visit no node twice.
SimplePath(graph) == SetToAllKPermutations(graph.node) \cap Path(graph)

\* The nodes that one or more edges lead to.
Descendants(graph, from) ==
    {Last(path) : path \in {path \in SimplePath(graph) : <<from, Head(path)>> \in graph.edge}}
Ancestors(graph, to) == Descendants(Transpose(graph), to)

AreConnectedIn(from, to, graph) == from \in graph.node /\ to \in {from} \cup Descendants(graph, from)
ConnectionsIn(graph) == [from, to \in graph.node |-> AreConnectedIn(from, to, graph)]
IsStronglyConnected(graph) == \A pair \in graph.node \X graph.node : ConnectionsIn(graph)[pair]

HasCycle(graph) == \E start \in graph.node : start \in Descendants(graph, start)
IsDag(graph) == IsDirectedGraph(graph) /\ ~HasCycle(graph)

\* The edges point towards the root.
IsTreeWithRoot(graph, root) ==
    /\ IsDirectedGraph(graph)
    /\ \A from \in graph.node :
        OutDegree(graph, from) = (IF from = root THEN 0 ELSE 1) /\ AreConnectedIn(from, root, graph)
====
