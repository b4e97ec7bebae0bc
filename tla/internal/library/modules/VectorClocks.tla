---- MODULE VectorClocks ----
EXTENDS Naturals, Sequences, Functions

(* Each entry's clock is ahead of every earlier one's on some node. *)
IsCausalOrder(log, Clock(_)) ==
  \A later \in DOMAIN log : \A earlier \in 1..(later - 1) :
    LET old == Clock(log[earlier])
        new == Clock(log[later])
    IN  \E node \in DOMAIN new : new[node] > IF node \in DOMAIN old THEN old[node] ELSE 0
====
