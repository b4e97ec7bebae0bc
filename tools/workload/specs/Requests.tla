------------------------------ MODULE Requests ------------------------------
(* A set of all the messages that were ever sent.                            *)
EXTENDS Naturals, FiniteSets
VARIABLES msgs, asked, polls, last

Servers == 0..2

Init == msgs = {} /\ asked = 0 /\ polls = 0 /\ last = 0

Ask == /\ asked' = asked + 1
       /\ msgs' = msgs \cup {[type |-> "ask", id |-> asked', server |-> asked % 3]}
       /\ UNCHANGED <<polls, last>>

(* Many messages would serve, and all alike. *)
Poll(s) == \E m \in msgs : /\ m.type = "ask" /\ m.server = s
                           /\ polls' = polls + 1
                           /\ UNCHANGED <<msgs, asked, last>>

(* Only the new message tells which one was read. *)
Answer == \E m \in msgs : /\ m.type = "ask"
                          /\ ~\E r \in msgs : r.type = "answer" /\ r.id = m.id
                          /\ msgs' = msgs \cup {[type |-> "answer", id |-> m.id, server |-> m.server]}
                          /\ UNCHANGED <<asked, polls, last>>

(* Only a variable's new value does. *)
Hear == \E m \in msgs : m.type = "answer" /\ last' = m.id /\ UNCHANGED <<msgs, asked, polls>>

Next == Ask \/ Answer \/ Hear \/ \E s \in Servers : Poll(s)

TypeOK == msgs \subseteq [type : {"ask", "answer"}, id : Nat, server : Servers]
Issued == \A m \in msgs : m.id <= asked
Caused == \A r \in msgs : r.type = "answer" => \E m \in msgs : m.type = "ask" /\ m.id = r.id
Counted == Cardinality({m \in msgs : m.type = "ask"}) = asked
=============================================================================
