---- MODULE Variants ----
(* Apalache's tagged unions, as the records that ITF traces show them as. *)

UNIT == "U_OF_UNIT"
Variant(label, payload) == [tag |-> label, value |-> payload]
VariantTag(v) == v["tag"]
VariantGetUnsafe(label, v) == v["value"]
VariantGetOrElse(label, v, otherwise) == CASE VariantTag(v) = label -> v["value"] [] OTHER -> otherwise
VariantFilter(label, vs) == UNION {IF VariantTag(v) = label THEN {v["value"]} ELSE {} : v \in vs}
====
