---- MODULE Relation ----
(* A relation is a function from pairs to BOOLEAN, or an operator. *)
EXTENDS Naturals, FiniteSets
LOCAL INSTANCE FiniteSetsExt

IsReflexiveUnder(Rel(_, _), set) == \A a \in set : Rel(a, a)
IsIrreflexiveUnder(Rel(_, _), set) == ~\E a \in set : Rel(a, a)
IsSymmetricUnder(Rel(_, _), set) == \A a, b \in set : Rel(a, b) => Rel(b, a)
IsAsymmetricUnder(Rel(_, _), set) == \A a, b \in set : Rel(a, b) => ~Rel(b, a)
IsAntiSymmetricUnder(Rel(_, _), set) == \A a, b \in set : (a # b /\ Rel(a, b)) => ~Rel(b, a)
IsTransitiveUnder(Rel(_, _), set) == \A a, b \in set : Rel(a, b) => \A c \in set : Rel(b, c) => Rel(a, c)
LOCAL IsTotal(Rel(_, _), set) == \A a, b \in set : a = b \/ Rel(a, b) \/ Rel(b, a)
IsPartiallyOrderedUnder(Rel(_, _), set) ==
  IsReflexiveUnder(Rel, set) /\ IsAntiSymmetricUnder(Rel, set) /\ IsTransitiveUnder(Rel, set)
IsStrictlyPartiallyOrderedUnder(Rel(_, _), set) == IsAsymmetricUnder(Rel, set) /\ IsTransitiveUnder(Rel, set)
IsTotallyOrderedUnder(Rel(_, _), set) == IsPartiallyOrderedUnder(Rel, set) /\ IsTotal(Rel, set)
IsStrictlyTotallyOrderedUnder(Rel(_, _), set) == IsStrictlyPartiallyOrderedUnder(Rel, set) /\ IsTotal(Rel, set)

IsReflexive(r, set) == IsReflexiveUnder(LAMBDA a, b : r[a, b], set)
IsIrreflexive(r, set) == IsIrreflexiveUnder(LAMBDA a, b : r[a, b], set)
IsSymmetric(r, set) == IsSymmetricUnder(LAMBDA a, b : r[a, b], set)
IsAsymmetric(r, set) == IsAsymmetricUnder(LAMBDA a, b : r[a, b], set)
IsAntiSymmetric(r, set) == IsAntiSymmetricUnder(LAMBDA a, b : r[a, b], set)
IsTransitive(r, set) == IsTransitiveUnder(LAMBDA a, b : r[a, b], set)
IsPartiallyOrdered(r, set) == IsPartiallyOrderedUnder(LAMBDA a, b : r[a, b], set)
IsStrictlyPartiallyOrdered(r, set) == IsStrictlyPartiallyOrderedUnder(LAMBDA a, b : r[a, b], set)
IsTotallyOrdered(r, set) == IsTotallyOrderedUnder(LAMBDA a, b : r[a, b], set)
IsStrictlyTotallyOrdered(r, set) == IsStrictlyTotallyOrderedUnder(LAMBDA a, b : r[a, b], set)

(* Warshall's algorithm. *)
TransitiveClosure(r, set) ==
  FoldSet(LAMBDA via, known : [a, b \in set |-> known[a, b] \/ (known[a, via] /\ known[via, b])],
          [a, b \in set |-> r[a, b]], set)
ReflexiveTransitiveClosure(r, set) == TransitiveClosure([a, b \in set |-> a = b \/ r[a, b]], set)
IsConnected(r, set) == FALSE \notin Range(ReflexiveTransitiveClosure(r, set))
====
