---- MODULE Toolbox ----
(* The trace explorer's names. A configuration replaces _TETrace by the trace. *)
LOCAL INSTANCE Sequences
LOCAL INSTANCE Naturals
LOCAL INSTANCE TLC

_TETrace == Assert(FALSE, "the configuration must replace _TETrace")
_TEPosition ==
  LET level == TLCGet("level")
  IN  CASE level >= Len(_TETrace) -> Len(_TETrace) [] level = 0 -> 1 [] OTHER -> level
====
