---- MODULE UndirectedGraphs ----
(* A graph is [node |-> a set, edge |-> a set of sets of one or two nodes]. *)
LOCAL INSTANCE Walks
LOCAL INSTANCE FiniteSets

LOCAL Edges(nodes) == {{a, b} : a \in nodes, b \in nodes}
LOCAL Around(g, n) == Reachable(g.node, LAMBDA a, b : {a, b} \in g.edge, {n})

UndirectedGraphs(nodes) == [node : {nodes}, edge : SUBSET Edges(nodes)]
IsUndirectedGraph(g) == DOMAIN g = {"node", "edge"} /\ g.edge \subseteq Edges(g.node)
IsLoopFreeUndirectedGraph(g) == IsUndirectedGraph(g) /\ \A e \in g.edge : Cardinality(e) = 2
UndirectedSubgraph(g) == UNION {[node : {nodes}, edge : SUBSET (g.edge \cap Edges(nodes))] : nodes \in SUBSET g.node}
Path(g) == AllWalks(g.node, LAMBDA a, b : {a, b} \in g.edge)
SimplePath(g) == SimpleWalks(g.node, LAMBDA a, b : {a, b} \in g.edge)
AreConnectedIn(a, b, g) == b \in Around(g, a)
ConnectedComponents(g) == {Around(g, n) : n \in g.node}
IsStronglyConnected(g) == Cardinality(ConnectedComponents(g)) = 1
====
