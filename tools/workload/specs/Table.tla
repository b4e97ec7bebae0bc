-------------------------------- MODULE Table --------------------------------
(* A function whose domain grows, and not in order.                          *)
EXTENDS Naturals, TLC
VARIABLES rows, keys

Init == rows = <<>> /\ keys = {}

Insert(k) == /\ k \notin DOMAIN rows
             /\ rows' = rows @@ (k :> [version |-> 1])
             /\ keys' = keys \cup {k}

Change(k) == rows' = [rows EXCEPT ![k].version = @ + 1] /\ UNCHANGED keys

Drop(k) == /\ rows' = [j \in DOMAIN rows \ {k} |-> rows[j]]
           /\ keys' = keys \ {k}

Next == (\E k \in Nat : Insert(k)) \/ \E k \in DOMAIN rows : Change(k) \/ Drop(k)

TypeOK == rows \in [keys -> [version : Nat]]
Versioned == \A k \in keys : rows[k].version > 0
Fresh == 0 \notin {rows[k].version : k \in DOMAIN rows}
=============================================================================
