----------------------------- MODULE TraceMatch -----------------------------
(* Matches logged events with a spec's steps, by the rules of tlatrace's     *)
(* trace format. It is the same for every spec.                              *)
(*                                                                           *)
(* A logged value is a pattern: a record whose field "is" gives its form.    *)
(* Updates are applied to patterns and the result is matched with the spec's *)
(* next value, so a log of the wrong type is a mismatch and never an error.  *)
EXTENDS Integers, Sequences, FiniteSets, TLC

CONSTANTS Nulls,  \* a sequence of the values that JSON null stands for
          Models  \* the model values in the members of infinite sets that events mention

(* TLA+ cannot ask for a value's type, but TLC's way of printing it tells. *)
Kind(v) ==
  LET text  == ToString(v)
      first == SubSeq(text, 1, 1)
      Starts(word) == Len(text) >= Len(word) /\ SubSeq(text, 1, Len(word)) = word
  IN  CASE first = "\"" -> "string"
        [] first \in {"<", "[", "("} -> "function"
        [] first = "{" \/ Starts("SUBSET ") -> "set"
        [] first \in {"-", "0", "1", "2", "3", "4", "5", "6", "7", "8", "9"} ->
             IF \E i \in 1..Len(text) : SubSeq(text, i, i) = "." THEN "set" ELSE "int"
        [] text \in {"TRUE", "FALSE"} -> "bool"
        [] OTHER -> "model"

Same(a, b) == Kind(a) = Kind(b) /\ a = b

Exactly(v) == [is |-> "value", value |-> v]
Integer(n) == [is |-> "int", value |-> n]
Misfit == [is |-> "misfit"]
Null == [is |-> "null"]

(* A set or function is the part of the spec's value that is untouched, and *)
(* logged items besides. With named, a string stands for a key that prints so. *)
SetOf(base, items) == [is |-> "set", base |-> base, items |-> items]
FunctionOf(base, keys, items) == [is |-> "function", base |-> base, keys |-> keys, items |-> items, named |-> FALSE]
SequenceOf(items) == FunctionOf(<<>>, [i \in DOMAIN items |-> Integer(i)], items)
BaseOf(p, empty) == IF "base" \in DOMAIN p THEN p.base ELSE empty

RECURSIVE Matches(_, _)

MatchesSet(base, items, set) ==
  /\ base \subseteq set
  /\ Cardinality(set \ base) <= Len(items)
  /\ \A v \in set \ base : \E i \in DOMAIN items : Matches(items[i], v)
  /\ \A i \in DOMAIN items : (\E v \in set \ base : Matches(items[i], v)) \/ \E v \in base : Matches(items[i], v)

MatchesFunction(p, f) ==
  LET base == BaseOf(p, <<>>)
      rest == DOMAIN f \ DOMAIN base
      IsKey(i, k) == Matches(p.keys[i], k) \/ (p.named /\ p.keys[i].is = "string" /\ p.keys[i].value = ToString(k))
  IN  /\ \A k \in DOMAIN base : k \in DOMAIN f /\ Same(base[k], f[k])
      /\ Cardinality(rest) = Len(p.keys)
      /\ \A k \in rest : \E i \in DOMAIN p.keys : IsKey(i, k) /\ Matches(p.items[i], f[k])

(* The object {"tag": T, "value": v} also stands for the variant T :> v. *)
MatchesVariant(p, f) ==
  /\ Len(p.keys) = 2 /\ Cardinality(DOMAIN f) = 1 /\ DOMAIN BaseOf(p, <<>>) = {}
  /\ \E i \in 1..2, k \in DOMAIN f :
       /\ Matches(p.keys[i], "tag") /\ Matches(p.keys[3 - i], "value")
       /\ p.items[i].is = "string" /\ Same(p.items[i].value, k) /\ Matches(p.items[3 - i], f[k])

Matches(p, v) ==
  LET kind == Kind(v) IN
  CASE p.is = "any" -> TRUE
    [] p.is = "misfit" -> FALSE
    [] p.is = "among" -> \E i \in DOMAIN p.items : Matches(p.items[i], v)
    [] p.is \in {"value", "int", "bool"} -> Same(p.value, v)
    [] p.is = "string" /\ kind = "string" -> p.value = v
    [] p.is \in {"string", "model"} -> kind = "model" /\ p.value = ToString(v)
    [] p.is = "null" -> \/ \E i \in DOMAIN Nulls : Same(Nulls[i], v)
                        \/ kind = "set" /\ v = {}
                        \/ kind = "function" /\ DOMAIN v = {}
    [] p.is = "array" /\ kind = "function" -> MatchesFunction(SequenceOf(p.items), v)
    [] p.is \in {"array", "set"} -> kind = "set" /\ MatchesSet(BaseOf(p, {}), p.items, v)
    [] p.is = "function" -> kind = "function" /\ (MatchesFunction(p, v) \/ MatchesVariant(p, v))

(* Two patterns spell one value. *)
RECURSIVE Alike(_, _)
Alike(p, q) ==
  LET Within(some, others) == \A i \in DOMAIN some : \E j \in DOMAIN others : Alike(some[i], others[j])
      Keyed(r) == IF r.is = "array" THEN SequenceOf(r.items) ELSE r
      forms == {p.is, q.is}
  IN  IF q.is = "value" THEN Matches(p, q.value)
      ELSE IF p.is = "value" THEN Matches(q, p.value)
      ELSE IF forms \subseteq {"string", "model"} \/ forms \in {{"int"}, {"bool"}} THEN p.value = q.value
      ELSE IF forms \subseteq {"array", "function"}
           THEN \E f \in {Keyed(p)}, g \in {Keyed(q)} :
                  /\ Len(f.keys) = Len(g.keys)
                  /\ \A i \in DOMAIN f.keys : \E j \in DOMAIN g.keys :
                       Alike(f.keys[i], g.keys[j]) /\ Alike(f.items[i], g.items[j])
      ELSE IF forms \subseteq {"array", "set"} THEN Within(p.items, q.items) /\ Within(q.items, p.items)
      ELSE forms = {"null"}

(* These read a pattern as the type that an update needs, or as Misfit. *)
Holds(p, kind) == p.is = "value" /\ Kind(p.value) = kind
AsInteger(p) == IF p.is = "int" \/ Holds(p, "int") THEN Integer(p.value) ELSE Misfit
AsSet(p) ==
  CASE Holds(p, "set") -> SetOf(p.value, <<>>)
    [] p.is \in {"set", "array"} -> SetOf(BaseOf(p, {}), p.items)
    [] p.is = "null" -> SetOf({}, <<>>)
    [] OTHER -> Misfit
AsFunction(p) ==
  CASE Holds(p, "function") -> FunctionOf(p.value, <<>>, <<>>)
    [] p.is = "function" -> [base |-> BaseOf(p, <<>>)] @@ p
    [] p.is = "array" -> SequenceOf(p.items)
    [] p.is = "null" -> SequenceOf(<<>>)
    [] OTHER -> Misfit

InBase(f, key) == {k \in DOMAIN f.base : Matches(key, k)}
InItems(f, key) == {i \in DOMAIN f.keys : Alike(key, f.keys[i])}
The(set) == CHOOSE x \in set : TRUE

RECURSIVE Listed(_)
Listed(set) == IF set = {} THEN <<>> ELSE LET first == The(set) IN <<first>> \o Listed(set \ {first})

Get(p, key) ==
  LET f == AsFunction(p) IN
  CASE f.is = "misfit" -> Misfit
    [] f.is # "misfit" /\ InItems(f, key) # {} -> f.items[The(InItems(f, key))]
    [] OTHER -> IF InBase(f, key) = {} THEN Misfit ELSE Exactly(f.base[The(InBase(f, key))])

Delete(f, key) ==
  LET kept == SelectSeq([i \in DOMAIN f.keys |-> i], LAMBDA i : i \notin InItems(f, key)) IN
  [f EXCEPT !.base = [k \in DOMAIN @ \ InBase(f, key) |-> f.base[k]],
            !.keys = [i \in DOMAIN kept |-> f.keys[kept[i]]], !.items = [i \in DOMAIN kept |-> f.items[kept[i]]]]

Put(f, key, item) ==
  LET known == CASE InItems(f, key) # {} -> f.keys[The(InItems(f, key))]
                 [] InBase(f, key) # {} -> Exactly(The(InBase(f, key)))
                 [] OTHER -> key
  IN  IF item.is = "misfit" THEN Misfit
      ELSE [Delete(f, key) EXCEPT !.keys = Append(@, known), !.items = Append(@, item)]

Size(f) == Cardinality(DOMAIN f.base) + Len(f.keys)
Items(f) == [i \in 1..Size(f) |-> Get(f, Integer(i))]
Has(f, key) == Get(f, key).is # "misfit"

(* Sets those fields of f that the pattern fields has too. *)
Overwrite(f, fields) ==
  LET RECURSIVE Over(_, _)
      Over(g, rest) == IF rest = <<>> THEN g
                       ELSE LET key == Head(rest)
                            IN  Over(IF Has(g, key) THEN Put(g, key, Get(fields, key)) ELSE g, Tail(rest))
      listed == Listed(DOMAIN fields.base)
  IN  IF fields.is = "misfit" THEN Misfit ELSE Over(f, fields.keys \o [i \in DOMAIN listed |-> Exactly(listed[i])])

Count(f, key, by, keepsZero) ==
  LET count == IF Has(f, key) THEN AsInteger(Get(f, key)) ELSE Integer(0) IN
  CASE count.is = "misfit" -> Misfit
    [] count.is # "misfit" /\ by < 0 /\ ~Has(f, key) -> f
    [] OTHER -> IF count.value + by <= 0 /\ ~keepsZero THEN Delete(f, key) ELSE Put(f, key, Integer(count.value + by))

OnFunction(op, args, f, initial) ==
  CASE op = "Put" -> Put(f, args[1], args[2])
    [] op = "Delete" -> Delete(f, args[1])
    [] op \in {"SetKey", "ResetKey"} ->
         IF Has(f, args[1]) THEN Put(f, args[1], IF op = "SetKey" THEN args[2] ELSE Null) ELSE Misfit
    [] op = "UpdateRec" -> Overwrite(f, AsFunction(args[1]))
    [] op = "InitRec" -> Overwrite(f, AsFunction(initial))
    [] op \in {"Clear", "ClearBag"} -> SequenceOf(<<>>)
    [] op \in {"AddToBag", "AddElementToBag"} -> Count(f, args[1], 1, TRUE)
    [] op \in {"RemoveFromBag", "RemoveElementFromBag"} -> Count(f, args[1], -1, op # "RemoveFromBag")
    [] op = "AppendElement" ->
         IF Size(f) = 0 \/ Has(f, Integer(Size(f))) THEN Put(f, Integer(Size(f) + 1), args[1]) ELSE Misfit
    [] op = "PopFront" -> IF Has(f, Integer(1)) THEN SequenceOf(Tail(Items(f))) ELSE Misfit
    [] op = "Truncate" ->
         IF args[1].is # "int" \/ args[1].value < 0 THEN Misfit
         ELSE SequenceOf(SubSeq(Items(f), 1, IF args[1].value < Size(f) THEN args[1].value ELSE Size(f)))
    [] OTHER -> Misfit

OnSet(op, args, set) ==
  CASE op = "Clear" -> SetOf({}, <<>>)
    [] op = "AddElement" -> [set EXCEPT !.items = Append(@, args[1])]
    [] op = "RemoveElement" ->
         SetOf({v \in set.base : ~Matches(args[1], v)}, SelectSeq(set.items, LAMBDA p : ~Alike(args[1], p)))
    [] op = "AddElements" ->
         IF args[1].is \in {"array", "set", "function"} THEN [set EXCEPT !.items = @ \o args[1].items]
         ELSE IF args[1].is = "null" THEN set ELSE Misfit

Operate(op, args, p, initial) ==
  CASE op = "Update" -> args[1]
    [] op = "Unchanged" -> p
    [] op = "Init" -> initial
    [] op \in {"Add", "Sub"} -> IF AsInteger(p).is = "misfit" \/ args[1].is # "int" THEN Misfit
                                ELSE Integer(IF op = "Add" THEN p.value + args[1].value ELSE p.value - args[1].value)
    [] op \in {"Clear", "AddElement", "AddElements", "RemoveElement"} /\ AsSet(p).is # "misfit" ->
         OnSet(op, args, AsSet(p))
    [] OTHER -> IF AsFunction(p).is = "misfit" THEN Misfit ELSE OnFunction(op, args, AsFunction(p), initial)

RECURSIVE Follow(_, _), ApplyAt(_, _, _, _), Paths(_, _), Lead(_, _, _, _)

Follow(p, path) == IF path = <<>> THEN p ELSE Follow(Get(p, Head(path)), Tail(path))

ApplyAt(u, path, p, initial) ==
  IF p.is = "misfit" THEN Misfit
  ELSE IF path = <<>> THEN Operate(u.op, u.args, p, initial)
  ELSE LET part == TLCEval(ApplyAt(u, Tail(path), Get(p, Head(path)), Get(initial, Head(path))))
       IN  IF part.is = "misfit" THEN Misfit ELSE TLCEval(Put(AsFunction(p), Head(path), part))

(* The spec's own values among the members or keys of p. *)
Known(p) ==
  IF p.is \in {"set", "array"} \/ Holds(p, "set") THEN AsSet(p).base
  ELSE LET f == AsFunction(p)
       IN  IF f.is = "misfit" THEN {}
           ELSE DOMAIN f.base \cup {f.keys[i].value : i \in {j \in DOMAIN f.keys : f.keys[j].is = "value"}}

(* A key that matches several values, as "n" does "n" and n, is tried as each. *)
Readings(key, known) ==
  LET found == TLCEval({k \in known : Matches(key, k)})
  IN  IF key.is \in {"int", "bool", "value"} \/ Cardinality(found) < 2 THEN {key} ELSE {Exactly(k) : k \in found}

Paths(p, path) ==
  IF path = <<>> THEN {<<>>}
  ELSE UNION {{<<key>> \o rest : rest \in Paths(Get(p, key), Tail(path))} : key \in Readings(Head(path), Known(p))}

Arguments(u, part, next) ==
  LET Among(known) == {[u.args EXCEPT ![1] = key] : key \in Readings(u.args[1], known)} IN
  CASE u.op \in {"Put", "AddToBag", "AddElementToBag"} -> Among(Known(part) \cup Known(next))
    [] u.op \in {"RemoveElement", "Delete", "SetKey", "ResetKey", "RemoveFromBag", "RemoveElementFromBag"} ->
         Among(Known(part))
    [] OTHER -> {u.args}

(* Some reading of the updates leads from p to next. *)
Lead(updates, p, initial, next) ==
  IF updates = <<>> THEN Matches(p, next)
  ELSE \E u \in {Head(updates)} : \E path \in Paths(p, u.path) :
         \E args \in Arguments(u, Follow(p, path), Follow(Exactly(next), path)) :
           \E q \in {ApplyAt([u EXCEPT !.args = args], path, p, initial)} : Lead(Tail(updates), q, initial, next)

(* What a mapping computes is matched as if it had been logged. *)
RECURSIVE PatternOf(_)
PatternOf(v) ==
  LET kind == Kind(v)
      Each(values) == TLCEval([i \in DOMAIN values |-> PatternOf(values[i])])
  IN  CASE kind \in {"int", "string"} -> [is |-> kind, value |-> v]
        [] kind = "set" -> [is |-> "set", items |-> Each(TLCEval(Listed(v)))]
        [] kind = "function" ->
             LET keys == TLCEval(Listed(DOMAIN v))
             IN  [is |-> "function", named |-> TRUE, keys |-> Each(keys),
                  items |-> Each([i \in DOMAIN keys |-> v[keys[i]]])]
        [] OTHER -> Exactly(v)

(* The patterns, with those that name a mapping's expression evaluated. *)
Computed(patterns, Term(_)) ==
  TLCEval([i \in DOMAIN patterns |->
    CASE patterns[i].is = "term" -> PatternOf(Term(patterns[i].term))
      [] patterns[i].is = "pick" -> [is |-> "among", items |-> PatternOf(Term(patterns[i].term)).items]
      [] OTHER -> patterns[i]])

(* What the event says of one variable allows it to go from now to next. *)
Fits(event, name, initial, now, next, Term(_)) ==
  LET Each(updates) ==
        TLCEval([i \in DOMAIN updates |-> [updates[i] EXCEPT !.path = Computed(@, Term), !.args = Computed(@, Term)]])
  IN  /\ name \in DOMAIN event.updates => Lead(Each(event.updates[name]), Exactly(now), Exactly(initial), next)
      /\ name \in DOMAIN event.observed =>
           \A observed \in {Each(event.observed[name])} : \A i \in DOMAIN observed :
             \E path \in Paths(Exactly(next), observed[i].path) :
               LET part == Follow(Exactly(next), path)
               IN  part.is = "value" /\ Matches(observed[i].args[1], part.value)

-----------------------------------------------------------------------------
(* The step that a move asks for, in the current state. *)
Asked(move, Term(_)) == [move EXCEPT !.args = Computed(@, Term), !.mentions = Computed(@, Term)]

Is(step, name) == step.name \in {"", name}

(* The TRUE = keeps TLC from taking each way in which a test holds for a step. *)
Args(step, values) ==
  TRUE = (Len(step.args) <= Len(values) /\ \A i \in DOMAIN step.args : Matches(step.args[i], values[i]))

(* An action picks these names with \E. A name that the step binds goes to one *)
(* quantifier, its taker: the least on the way through the action. They are    *)
(* known by their distance from the action, and then their order.              *)
Picks(step, names) == DOMAIN step.bind \subseteq names
Takers(step, name, all) == IF name \in DOMAIN step.bind THEN all ELSE {<<-1, 0>>}
Binds(step, name, v, taker, own) ==
  TRUE = IF taker = own THEN Matches(step.bind[name], v)
         ELSE taker[1] < own[1] \/ (taker[1] = own[1] /\ taker[2] < own[2])

(* The value of a pattern that has all its tags. *)
RECURSIVE Plain(_), Parts(_)
Plain(p) ==
  CASE p.is = "set" -> {Plain(p.items[i]) : i \in DOMAIN p.items}
    [] p.is = "function" -> [k \in {Plain(p.keys[i]) : i \in DOMAIN p.keys} |->
                               Plain(p.items[CHOOSE i \in DOMAIN p.keys : Plain(p.keys[i]) = k])]
    [] p.is = "model" -> CHOOSE m \in Models : ToString(m) = p.value
    [] OTHER -> p.value
Parts(patterns) ==
  IF patterns = <<>> THEN <<>>
  ELSE LET first == Head(patterns)
       IN  <<first>> \o Parts((IF "items" \in DOMAIN first THEN first.items ELSE <<>>) \o Tail(patterns))

(* The members of the k-th infinite set that the step logs or computes. Its *)
(* last argument is true, and notes on the way if they may not be enough.   *)
Mentioned(step, k, kinds, set, noted) ==
  LET Fit(p) == p.is # "among" /\ Kind(Plain(p)) \in kinds
      offered == step.members[k] \o SelectSeq(Parts(step.mentions), Fit)
  IN  IF noted THEN {v \in {Plain(offered[i]) : i \in DOMAIN offered} : v \in set} ELSE {}
GivesArgument(step, i) == i <= Len(step.args) /\ step.args[i].is # "any"
GivesVariable(step, name) == \E i \in DOMAIN step.gives : step.gives[i] = name

MakeFunction(keys, values) ==
  [k \in {keys[i] : i \in DOMAIN keys} |-> values[CHOOSE i \in DOMAIN keys : keys[i] = k]]
Negative(n) == -n

(* A line of the log, as a mapping's expressions see it. *)
RECURSIVE Line(_, _)
Line(p, null) ==
  CASE p.is = "value" -> p.value
    [] p.is = "null" -> null
    [] OTHER -> MakeFunction(p.keys, [i \in DOMAIN p.items |-> Line(p.items[i], null)])
=============================================================================
