---- MODULE UndirectedGraphs ----
\* An undirected graph is a record: `node` is a set, and `edge` is a set of sets of one or two nodes.
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences
LOCAL INSTANCE FiniteSets
LOCAL INSTANCE SequencesExt

LOCAL EdgesAmong(nodes) == {{one, other} : one, other \in nodes}

\* Every graph with exactly these nodes.
UndirectedGraphs(nodes) == [node : {nodes}, edge : SUBSET EdgesAmong(nodes)]

IsUndirectedGraph(graph) ==
    /\ DOMAIN graph = {"node", "edge"}
    /\ \A ends \in graph.edge : ends \subseteq graph.node /\ Cardinality(ends) \in 1..2
IsLoopFreeUndirectedGraph(graph) == IsUndirectedGraph(graph) /\ \A ends \in graph.edge : Cardinality(ends) = 2

UndirectedSubgraph(graph) ==
    UNION {[node : {nodes}, edge : SUBSET (graph.edge \cap EdgesAmong(nodes))] : nodes \in SUBSET graph.node}

\* An infinite set, of use only to test membership.
Path(graph) ==
    {path \in Seq(graph.node) :
        Len(path) > 0 /\ \A place \in 2..Len(path) : {path[place - 1], path[place]} \in graph.edge}
\* The paths that visit no node twice.
SimplePath(graph) == SetToAllKPermutations(graph.node) \cap Path(graph)

AreConnectedIn(from, to, graph) == <<from, to>> \in {<<Head(path), Last(path)>> : path \in SimplePath(graph)}
ConnectedComponents(graph) == {{to \in graph.node : AreConnectedIn(from, to, graph)} : from \in graph.node}
IsStronglyConnected(graph) == ConnectedComponents(graph) = {graph.node}
====
