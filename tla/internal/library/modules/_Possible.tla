---- MODULE _Possible ----
(* _Counts, which is written in Go, says how often each predicate under _POSSIBLE has held. *)
LOCAL INSTANCE TLC

_PrintCounts == PrintT(_Counts)
====
