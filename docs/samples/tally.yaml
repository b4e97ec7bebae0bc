spec: Tally.tla
constants: {Worker: [1, 2], Rounds: 1}
tables:
  unset: {null: defaultInitValue}
hidden: {actions: [Loop]}
rules:
  - match: {msg: start}
    action: Stuttering
    updates: {var: seen, at: worker, value: {from: seen, table: unset}}
  - {match: {msg: read}, action: Read, args: worker, updates: {var: seen, at: worker, value: seen}}
  - {match: {msg: wrote}, action: Write, args: worker, updates: {var: total, value: total}}
  - {match: {msg: report}, action: Report}
  - {match: {msg: exit}, action: Loop, args: worker, after: 'pc''[line.worker] = "Done"'}
