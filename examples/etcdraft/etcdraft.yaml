# Maps the trace log of go.etcd.io/raft onto its plain spec, tla/etcdraft.tla. See docs/etcdraft.md.
config: none
init: Boot
next: NextDynamic
invariants: [LogInv, MoreThanOneLeaderInv, ElectionSafetyInv, LogMatchingInv, QuorumLogInv,
  MoreUpToDateCorrectInv, LeaderCompletenessInv, CommittedIsDurableInv]
within: event
logger: nid

constants:
  # The nodes that found the cluster, and all that ever join. For another cluster, give them by --const.
  InitServer: ["1","2","3","4","5"]
  Server: ["1","2","3","4","5","6","7","8","9","10"]
  Nil: "0"
  ValueEntry: data
  ConfigEntry: conf
  Follower: StateFollower
  Candidate: StateCandidate
  Leader: StateLeader
  RequestVoteRequest: vote
  RequestVoteResponse: voted
  AppendEntriesRequest: app
  AppendEntriesResponse: ack

# Each     Gives a to each founder, and b to each other node.
# N        How many entries a founder starts with. For a cluster that starts from a snapshot, give it by --const.
# Boot     A founder starts in term 1, with those entries committed. The others start blank.
# Shown    The node's term, vote, commit index, role and log length are as the line shows them.
# Node     So are its voters.
# Is(m)    The line's message is the spec's message m.
# Sent     The step sends that message.
define: |
  Each(a, b) == [i \in Server |-> IF i \in InitServer THEN a ELSE b]
  N == Cardinality(InitServer)
  Conf(s) == [jointConfig |-> <<s, {}>>, learners |-> {}]
  Boot ==
    /\ currentTerm = Each(1, 0)
    /\ state = Each(Follower, Follower)
    /\ votedFor = Each(Nil, Nil)
    /\ commitIndex = Each(N, 0)
    /\ log = Each([k \in 1..N |->
         [term |-> 1, type |-> "conf", value |-> [newconf |-> InitServer, learners |-> {}]]], <<>>)
    /\ config = Each(Conf(InitServer), Conf({}))
    /\ reconfigCount = 0
    /\ InitMessageVars /\ InitCandidateVars /\ InitLeaderVars /\ InitDurableState

  me == line.nid
  msg == line.msg

  Shown ==
    /\ line.state = [term |-> currentTerm[me], vote |-> votedFor[me], commit |-> commitIndex[me]]
    /\ line.role = state[me]
    /\ line.log = Len(log[me])
  Node == Shown /\ ToSet(line.conf[1]) = GetConfig(me) /\ line.conf[2] = <<>>

  Is(m) ==
    /\ m.msource = msg.from /\ m.mdest = msg.to /\ m.mterm = msg.term
    /\ CASE m.mtype = "vote" -> msg.type = "MsgVote" /\ m.mlastLogIndex = msg.index /\ m.mlastLogTerm = msg.logTerm
         [] m.mtype = "voted" -> msg.type = "MsgVoteResp" /\ m.mvoteGranted = ~msg.reject
         [] m.mtype = "app" ->
              /\ msg.type = [app |-> "MsgApp", heartbeat |-> "MsgHeartbeat", snapshot |-> "MsgSnap"][m.msubtype]
              /\ m.mprevLogIndex = msg.index /\ m.mprevLogTerm = msg.logTerm /\ Len(m.mentries) = msg.entries
              /\ m.mcommitIndex = msg.commit \/ msg.type = "MsgSnap"
         [] OTHER ->
              /\ msg.type = IF m.msubtype = "heartbeat" THEN "MsgHeartbeatResp" ELSE "MsgAppResp"
              /\ m.msuccess = ~msg.reject
              /\ msg.reject \/ m.mmatchIndex = msg.index
  Sent == Node' /\ \E m \in DOMAIN (pendingMessages' (-) pendingMessages) : Is(m)

tables:
  to: {InitState: Restart, BecomeCandidate: Timeout, Commit: AdvanceCommitIndex, Replicate: ClientRequest,
    RemoveServer: DeleteServer, MsgVote: RequestVote, MsgHeartbeat: Heartbeat, MsgSnap: SendSnapshot}

rules:
  # A new node logs a few lines before it has any state.
  - match: {name: [InitState, ApplyConfChange, BecomeFollower], log: 0, state.term: [0, 1]}
    action: Stuttering
    when: previous = <<>> \/ previous.log + previous.state.term < 2

  # These lines show the node after the step,
  - match: {name: [InitState, BecomeCandidate, BecomeLeader, Commit]}
    action_from: &name {from: name, table: to}
    args: nid
    after: Node'
  # and these before it. A node's voters are those that it applied previous.
  - match: {name: [Ready, Replicate]}
    action_from: *name
    args: nid
    when: Node /\ (previous.name = "ApplyConfChange" => previous.prop.cc.newconf = line.conf[1])
  # A ChangeConf line. The spec has no step for several changes at once.
  - match: {prop.cc.changes.#: 1}
    optional: true
    action_from: {from: prop.cc.changes.0.action, table: to}
    args: [nid, prop.cc.changes.0.nid]
    when: Node
  # Raft applies its changes one by one, and the spec all at once.
  - match: {name: ApplyConfChange}
    action: ApplySimpleConfChange
    args: nid
    when: Shown

  # The spec takes several steps over one message: a new term, a conflict, an append, the reply.
  - match: {name: [ReceiveRequestVoteRequest, ReceiveRequestVoteResponse,
      ReceiveAppendEntriesRequest, ReceiveAppendEntriesResponse]}
    when: Node
    action: Receive
    args: {pick: 'm \in DOMAIN messages : Is(m)'}
    until: messages' /= messages
  # A node steps down by itself, or has done so on the message of its last line.
  - match: {name: BecomeFollower}
    one_of:
      - {action: StepDownToFollower, args: nid}
      - action: Stuttering
        when: previous.state /= line.state \/ previous.role /= Follower
    after: currentTerm'[me] = line.state.term /\ state'[me] = Follower

  # All other lines send a message.
  - match: {msg.type: [MsgVote, MsgHeartbeat, MsgSnap]}
    action_from: {from: msg.type, table: to}
    args: &ends [nid, msg.to]
    after: Sent
  - match: {msg.type: MsgApp}
    action: AppendEntries
    args: [nid, msg.to, tla: '<<msg.index+1, msg.index+1+msg.entries>>']
    after: Sent
  # A node votes for itself, or acknowledges its own entries.
  - same: *ends
    one_of: [{action: RequestVote, args: *ends}, {action: AppendEntriesToSelf, args: nid}]
    after: Sent
  # A reply, which Receive has made already.
  - has: msg
    action: Stuttering
    when: '\E m \in DOMAIN pendingMessages : Is(m)'
