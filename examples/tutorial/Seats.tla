------------------------------- MODULE Seats -------------------------------
CONSTANTS Seat, Customer, Nobody

VARIABLE owner

Init == owner = [s \in Seat |-> Nobody]

Book(c, s) ==
  /\ owner[s] = Nobody    \* the seat is free
  /\ owner' = [owner EXCEPT ![s] = c]

Cancel(c, s) ==
  /\ owner[s] = c         \* the seat is the customer's own
  /\ owner' = [owner EXCEPT ![s] = Nobody]

Next == \E c \in Customer, s \in Seat : Book(c, s) \/ Cancel(c, s)
=============================================================================
