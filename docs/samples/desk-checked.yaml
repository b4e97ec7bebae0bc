spec: Lock.tla
define: |
  INSTANCE FiniteSets
  Queued == Cardinality(waiting) = line.queued
rules:
  - {match: {msg: asked}, action: Request, args: [client], after: Queued'}
  - {match: {msg: granted}, action: Acquire, args: [client], after: Queued'}
  - {match: {msg: released}, action: Release}
