----------------------------- MODULE TraceWalk ------------------------------
(* Takes a behaviour through the events of a run. It is the same for every   *)
(* spec.                                                                     *)
(*                                                                           *)
(* Events are ranked from 1, none before its causes. One can be taken once   *)
(* its causes have been, by any of its ways. A way is a list of moves:       *)
(*                                                                           *)
(*   step    A step of the spec.                                             *)
(*   recall  Sets the state aside, and goes back to that before some step.   *)
(*   judge   Returns to the state set aside, if a mapping's condition holds  *)
(*           of that leap. If not, the step may be repeated.                 *)
(*   return  Likewise, with no condition.                                    *)
(*                                                                           *)
(* So a condition sees a run of steps as one. The event's updates are        *)
(* checked on the last move, which leads from before the event to after it.  *)
EXTENDS Integers, Sequences, TLC, Json

Read(file) == ndJsonDeserialize(file)

(* The events of each instance. Lines that hold none keep the numbering. *)
Runs(file) ==
  LET events == TLCEval(SelectSeq(Read(file), LAMBDA line : "run" \in DOMAIN line))
      Ranked(some) == IF \A i \in DOMAIN some : some[i].rank = i THEN some
                      ELSE SortSeq(some, LAMBDA a, b : a.rank < b.rank)
  IN  TLCEval([r \in {events[i].run : i \in DOMAIN events} |->
                 TLCEval(Ranked(TLCEval(SelectSeq(events, LAMBDA e : e.run = r))))])

(* The events that were taken: all up to some rank, and some beyond it. *)
Nothing == [upto |-> 0, beyond |-> {}]
RECURSIVE Closed(_, _)
Closed(upto, beyond) ==
  IF upto + 1 \in beyond THEN Closed(upto + 1, beyond \ {upto + 1}) ELSE [upto |-> upto, beyond |-> beyond]
With(taken, at) == Closed(taken.upto, taken.beyond \cup {at})

(* The events that can come next; or the place past the last. *)
Ready(events, taken) ==
  IF taken.upto = Len(events) THEN {taken.upto + 1}
  ELSE {at \in ((taken.upto + 1)..events[taken.upto + 1].horizon) \ taken.beyond :
          \A i \in DOMAIN events[at].causes :
            events[at].causes[i] <= taken.upto \/ events[at].causes[i] \in taken.beyond}
Ways(events, at) == IF at > Len(events) THEN {1} ELSE DOMAIN events[at].ways
Going(events, at) == at <= Len(events)

Walk(taken, way) ==
  [taken  |-> taken, way |-> way, move |-> 1,
   hidden |-> 0,      \* the unlogged steps since the last event
   round  |-> 0,      \* how often the step at hand has been repeated
   before |-> <<>>,   \* the state before each step so far
   aside  |-> <<>>,   \* the state to return to
   broken |-> ""]     \* the kind of property that some step so far broke

IsBetween(walk) == walk.move = 1 /\ walk.round = 0
IsFresh(walk) == IsBetween(walk) /\ walk.hidden = 0
IsFirst(walk) == IsFresh(walk) /\ walk.taken = Nothing
IsLast(event, walk) == walk.move = Len(event.ways[walk.way])
MayHide(event, walk) == IsBetween(walk) /\ walk.hidden < event.hidden
MayOmit(event, walk) == IsFresh(walk) /\ event.optional /\ event.rank = walk.taken.upto + 1

Hidden(walk) == [walk EXCEPT !.hidden = @ + 1]
Stepped(walk, move, state, broken) ==
  [walk EXCEPT !.move = @ + 1, !.broken = broken, !.round = IF move.repeats THEN @ + 1 ELSE 0,
               !.before = IF walk.round = 0 THEN Append(@, state) ELSE @]
Recalled(walk, state) == [walk EXCEPT !.move = @ + 1, !.aside = state]
Judged(walk) == [walk EXCEPT !.move = @ + 1, !.aside = <<>>, !.round = 0]
MayRepeat(walk, move) == walk.round < move.most
Repeated(walk) == [walk EXCEPT !.move = @ - 2, !.aside = <<>>]

-----------------------------------------------------------------------------
(* Register r holds the first event of run r that no behaviour has taken     *)
(* along with all before it, and why behaviours stop there. Up to the rank   *)
(* doubts, that may be for want of some member of an infinite set.           *)
Begin(runs) ==
  TLCGet("config").worker = 1 /\ \A r \in DOMAIN runs : TLCSet(r, [at |-> 1, why |-> "step", doubts |-> 0])

Guesses(r, doubts) == TLCGet(r).doubts < doubts => TLCSet(r, [TLCGet(r) EXCEPT !.doubts = doubts])

Unfinished(runs) == {r \in DOMAIN runs : TLCGet(r).at <= Len(runs[r])}

Passed(runs, r, taken) ==
  TRUE = /\ TLCGet(r).at <= taken.upto => TLCSet(r, [TLCGet(r) EXCEPT !.at = taken.upto + 1, !.why = "step"])
         /\ (taken.upto = Len(runs[r]) /\ Unfinished(runs) = {}) => TLCSet("exit", TRUE)

Breaks(r, at, walk, why) ==
  FALSE = ((TLCGet(r).at = at /\ walk.taken.upto + 1 = at /\ TLCGet(r).why # "invariant")
             => TLCSet(r, [TLCGet(r) EXCEPT !.why = why]))

Accepted(runs) ==
  \/ Unfinished(runs) = {}
  \/ LET Stuck(r) == runs[r][TLCGet(r).at]
         first    == CHOOSE r \in Unfinished(runs) : \A s \in Unfinished(runs) : Stuck(r).number <= Stuck(s).number
         event    == Stuck(first)
         verdict  == IF TLCGet(first).at <= TLCGet(first).doubts THEN "UNDECIDED" ELSE "REJECTED"
     IN  ~PrintT(verdict \o " at event " \o ToString(event.number) \o
                 " (" \o TLCGet(first).why \o "): " \o event.shown)
=============================================================================
