------------------------------- MODULE Journal -------------------------------
(* One sequence, used as a log or as a queue.                                *)
EXTENDS Naturals, Sequences
VARIABLES entries, written

Init == entries = <<>> /\ written = 0

Write(size) == /\ written' = written + 1
               /\ entries' = Append(entries, [id |-> written', size |-> size])

Consume == Len(entries) > 0 /\ entries' = Tail(entries) /\ UNCHANGED written

Next == Consume \/ \E size \in Nat : Write(size)

TypeOK == entries \in Seq([id : Nat, size : 1..9])
Known == \A i \in DOMAIN entries : entries[i].id <= written
Ordered == \A i \in 1..(Len(entries) - 1) : entries[i].id < entries[i + 1].id
=============================================================================
