version: 1
constants: {Node: [n1, n2], None: {"#model": None}}
complete: [role]
logger: {from: node, prefix: "n"}
instance: shard
clock: t
kind: msg
tables:
  roles: {LEADER: leader}
hidden: {actions: [Tick], max: 2}
rules:
  - match: {msg: [tick, tock]}
    drop: true
  - match: {msg: stored}
    hold: true
    updates:
      - {var: log, op: AppendElement, value: entry}
  - match: {msg: elected}
    has: [term]
    action: Win
    args: [{from: node, prefix: "n"}, {from: term, int: true, add: 1}, {const: [1]}]
    bind: {q: votes.by}
    updates:
      - {var: role, at: [{from: node, prefix: "n"}], value: {from: role, table: roles}}
  - match: {msg: call}
    action_from: name
  - match: {msg: lost}
    one_of:
      - {action: Drop, args: [{any: true}]}
      - sequence: [{action: Send, when: "TRUE"}, {action: Drop, args: [{tla: "1"}]}]
