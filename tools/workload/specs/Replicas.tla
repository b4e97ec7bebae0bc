------------------------------ MODULE Replicas ------------------------------
(* Replicated logs that are extended, cut, copied and compared.              *)
EXTENDS Naturals, Sequences
VARIABLES log, commit, leader, term

Nodes == {"a", "b", "c"}
Entry == [term : Nat, value : Nat]

Least(x, y) == IF x < y THEN x ELSE y
Prefix(s, n) == SubSeq(s, 1, n)
Follows(n) == Len(log[n]) <= Len(log[leader]) /\ log[n] = Prefix(log[leader], Len(log[n]))

Init == /\ log = [n \in Nodes |-> <<>>]
        /\ commit = [n \in Nodes |-> 0]
        /\ leader = "a"
        /\ term = 1

Propose(v) == /\ log' = [log EXCEPT ![leader] = Append(@, [term |-> term, value |-> v])]
              /\ UNCHANGED <<commit, leader, term>>

(* A follower makes its own copy of the next entry. *)
Fetch(n) == /\ Follows(n) /\ Len(log[n]) < Len(log[leader])
            /\ LET e == log[leader][Len(log[n]) + 1]
               IN  log' = [log EXCEPT ![n] = Append(@, [term |-> e.term, value |-> e.value])]
            /\ UNCHANGED <<commit, leader, term>>

(* A follower drops what it has not committed, and takes the rest from the leader. *)
Repair(n) == /\ log' = [log EXCEPT ![n] = Prefix(@, commit[n])
                                          \o SubSeq(log[leader], commit[n] + 1, Len(log[leader]))]
             /\ UNCHANGED <<commit, leader, term>>

Commit(n) == /\ n # leader /\ Follows(n)
             /\ commit' = [commit EXCEPT ![n] = Len(log[n]), ![leader] = IF @ < Len(log[n]) THEN Len(log[n]) ELSE @]
             /\ UNCHANGED <<log, leader, term>>

Elect(n) == /\ \A m \in Nodes : commit[m] <= commit[n]
            /\ leader' = n /\ term' = term + 1
            /\ log' = [log EXCEPT ![n] = [i \in 1..commit[n] |-> log[n][i]]]
            /\ UNCHANGED commit

Next == (\E v \in Nat : Propose(v)) \/ \E n \in Nodes : Fetch(n) \/ Repair(n) \/ Commit(n) \/ Elect(n)

TypeOK == log \in [Nodes -> Seq(Entry)] /\ commit \in [Nodes -> Nat]

Agreed == \A m, n \in Nodes : \A i \in 1..Least(commit[m], commit[n]) : log[m][i] = log[n][i]

Matching == \A m, n \in Nodes : \A i \in DOMAIN log[m] \cap DOMAIN log[n] :
              log[m][i].term = log[n][i].term => Prefix(log[m], i) = Prefix(log[n], i)

Terms == \A n \in Nodes : \A i \in 1..Len(log[n]) :
           /\ log[n][i].term <= term
           /\ i < Len(log[n]) => log[n][i].term <= log[n][i + 1].term
=============================================================================
