------------------------------- MODULE Parcels -------------------------------
(* A bag of messages that are duplicated, and sent faster than they arrive.  *)
EXTENDS Naturals, Bags, FiniteSetsExt
VARIABLES net, sent, arrived

Parcel(i) == [id |-> i, to |-> i % 3]

Init == net = EmptyBag /\ sent = 0 /\ arrived = {}

Send == sent' = sent + 1 /\ net' = net (+) SetToBag({Parcel(sent')}) /\ UNCHANGED arrived

Double(i) == \E m \in BagToSet(net) : m.id = i /\ net' = net (+) SetToBag({m}) /\ UNCHANGED <<sent, arrived>>

(* Only the change to the bag tells which message arrives. *)
Arrive == \E m \in BagToSet(net) : /\ net' = net (-) SetToBag({m})
                                   /\ arrived' = arrived \cup {m.id}
                                   /\ UNCHANGED sent

Next == Send \/ Arrive \/ \E i \in Nat : Double(i)

TypeOK == IsABag(net) /\ BagToSet(net) \subseteq [id : Nat, to : 0..2]
Whole == {m.id : m \in BagToSet(net)} \cup arrived = 1..sent
Found == \A i \in 1..sent : i \in arrived \/ BagIn(Parcel(i), net)
Counted == BagCardinality(net) <= 2 * sent /\ (arrived # {} => Max(arrived) <= sent)
=============================================================================
