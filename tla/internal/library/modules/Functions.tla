---- MODULE Functions ----
EXTENDS Integers, Folds

Restrict(f, keys) == [k \in keys |-> f[k]]
RestrictDomain(f, Keep(_)) == [k \in {k \in DOMAIN f : Keep(k)} |-> f[k]]
RestrictValues(f, Keep(_)) == RestrictDomain(f, LAMBDA k : Keep(f[k]))
IsRestriction(part, whole) == \A k \in DOMAIN part : k \in DOMAIN whole /\ whole[k] = part[k]
Pointwise(f, g, Combine(_, _)) == [k \in DOMAIN f |-> Combine(f[k], g[k])]
Inverse(f, keys, values) == [v \in values |-> CHOOSE k \in keys : f[k] = v \/ v \notin Range(f)]
AntiFunction(f) == [v \in Range(f) |-> CHOOSE k \in DOMAIN f : f[k] = v]

Injection(from, to) == {f \in [from -> to] : IsInjective(f)}
Surjection(from, to) == {f \in [from -> to] : Range(f) = to}
Bijection(from, to) == {f \in Surjection(from, to) : IsInjective(f)}
ExistsInjection(from, to) == \E f \in [from -> to] : IsInjective(f)
ExistsSurjection(from, to) == \E f \in [from -> to] : Range(f) = to
ExistsBijection(from, to) == \E f \in Surjection(from, to) : IsInjective(f)

SumFunction(f) == FoldFunction(+, 0, f)
SumFunctionOnSet(f, keys) == SumFunction(Restrict(f, keys))
====
