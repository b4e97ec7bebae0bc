------------------------------ MODULE Shipping ------------------------------
(* A primary ships its whole log in messages. Backups copy it, cut off what  *)
(* they have not applied, and apply the rest.                                *)
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt
VARIABLES log, applied, net, stable

Nodes == {"a", "b", "c"}
Backups == Nodes \ {"a"}

Greatest(numbers) == CHOOSE x \in numbers : \A y \in numbers : y <= x

Init == log = [n \in Nodes |-> <<>>] /\ applied = log /\ net = {} /\ stable = 0

Accept(v) == log' = [log EXCEPT !["a"] = @ \o <<v>>] /\ UNCHANGED <<applied, net, stable>>

Ship(n) == net' = net \cup {[to |-> n, entries |-> log["a"]]} /\ UNCHANGED <<log, applied, stable>>

Install(n) == \E m \in net : /\ m.to = n
                             /\ net' = net \ {m}
                             /\ log' = [log EXCEPT ![n] = m.entries]
                             /\ UNCHANGED <<applied, stable>>

Cut(n) == /\ Len(log[n]) > Len(applied[n])
          /\ log' = [log EXCEPT ![n] = Front(@)]
          /\ UNCHANGED <<applied, net, stable>>

Apply(n) == applied' = [applied EXCEPT ![n] = log[n]] /\ UNCHANGED <<log, net, stable>>

Tally == /\ stable' = Greatest({0} \cup {i \in DOMAIN log["a"] : \E n \in Backups : Len(log[n]) >= i})
         /\ UNCHANGED <<log, applied, net>>

Next == \/ Tally \/ \E v \in Nat : Accept(v)
        \/ \E n \in Backups : Ship(n) \/ Install(n) \/ Cut(n) \/ Apply(n)

Aligned == \A n \in Backups : IsPrefix(applied[n], log["a"])
Known == \A n \in Backups : ToSet(log[n]) \subseteq ToSet(log["a"])
Even == \A n \in Backups : Len(SelectSeq(log[n], LAMBDA v : v % 2 = 0)) = (Len(log[n]) + 1) \div 2
Summed == FoldLeft(LAMBDA sum, v : sum + v, 0, applied["b"]) >= 0
=============================================================================
