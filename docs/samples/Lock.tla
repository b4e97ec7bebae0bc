-------------------------------- MODULE Lock --------------------------------
CONSTANTS Client, None
VARIABLES holder, waiting

Init == holder = None /\ waiting = {}

Request(c) ==
  /\ c # holder /\ c \notin waiting
  /\ waiting' = waiting \cup {c} /\ UNCHANGED holder

Acquire(c) ==
  /\ c \in waiting
  /\ holder = None
  /\ holder' = c /\ waiting' = waiting \ {c}

Release(c) ==
  /\ holder = c
  /\ holder' = None /\ UNCHANGED waiting

Next == \E c \in Client : Request(c) \/ Acquire(c) \/ Release(c)
Spec == Init /\ [][Next]_<<holder, waiting>> /\ WF_<<holder, waiting>>(Next)

HolderDoesNotWait == holder \notin waiting
NobodyStarves == \A c \in Client : c \in waiting ~> holder = c
=============================================================================
