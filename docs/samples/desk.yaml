spec: Lock.tla
rules:
  - {match: {msg: asked}, action: Request, args: [client]}
  - {match: {msg: granted}, action: Acquire, args: [client]}
  - {match: {msg: released}, action: Release}
