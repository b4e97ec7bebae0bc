---- MODULE Graphs ----
(* A graph is [node |-> a set, edge |-> a set of pairs]. *)
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt, Relation
LOCAL INSTANCE Walks

EmptyGraph == [node |-> {}, edge |-> {}]
Graphs(nodes) == {[node |-> nodes, edge |-> edges] : edges \in SUBSET (nodes \X nodes)}
IsDirectedGraph(g) == DOMAIN g = {"node", "edge"} /\ \A e \in g.edge : e \in g.node \X g.node
Transpose(g) == [g EXCEPT !.edge = {Reverse(e) : e \in @}]
IsUndirectedGraph(g) == IsDirectedGraph(g) /\ Transpose(g) = g
GraphUnion(g, h) == Pointwise(g, h, \cup)
DirectedSubgraph(g) ==
  UNION {[node : {nodes}, edge : SUBSET (g.edge \cap (nodes \X nodes))] : nodes \in SUBSET g.node}
UndirectedSubgraph(g) == {h \in DirectedSubgraph(g) : Transpose(h) = h}

Successors(g, n) == {b \in g.node : <<n, b>> \in g.edge}
Predecessors(g, n) == Successors(Transpose(g), n)
AllSuccessors(g, nodes) == {b \in g.node : \E a \in nodes : <<a, b>> \in g.edge}
AllPredecessors(g, nodes) == AllSuccessors(Transpose(g), nodes)
OutDegree(g, n) == Cardinality(Successors(g, n))
InDegree(g, n) == OutDegree(Transpose(g), n)
Leaves(g) == {n \in g.node : OutDegree(g, n) = 0}
Roots(g) == Leaves(Transpose(g))

LOCAL From(g, starts) == Reachable(g.node, LAMBDA a, b : <<a, b>> \in g.edge, starts)
Path(g) == AllWalks(g.node, LAMBDA a, b : <<a, b>> \in g.edge)
SimplePath(g) == SimpleWalks(g.node, LAMBDA a, b : <<a, b>> \in g.edge)
Descendants(g, n) == From(g, Successors(g, n))
Ancestors(g, n) == Descendants(Transpose(g), n)
AreConnectedIn(a, b, g) == b \in From(g, {a})
ConnectionsIn(g) == [a, b \in g.node |-> AreConnectedIn(a, b, g)]
IsStronglyConnected(g) == \A n \in g.node : From(g, {n}) = g.node
HasCycle(g) == \E n \in g.node : n \in Descendants(g, n)
IsDag(g) == IsDirectedGraph(g) /\ ~HasCycle(g)

(* Edges point towards the root. *)
IsTreeWithRoot(g, root) ==
  /\ IsDirectedGraph(g) /\ Leaves(g) = {root}
  /\ \A n \in g.node : OutDegree(g, n) <= 1 /\ AreConnectedIn(n, root, g)

IsBipartiteWithPartitions(g, left, right) ==
  /\ \A n \in g.node \cup left : n \in SymDiff(left, right)
  /\ g.edge \subseteq (left \X right) \cup (right \X left)
====
