hidden: {actions: [Request], max: 1}
rules:
  - match: {msg: lock granted}
    action: Acquire
    args: [{from: client, prefix: c}]
  - match: {msg: handed over}
    sequence:
      - {action: Release, args: [{from: from, prefix: c}]}
      - {action: Acquire, args: [{from: client, prefix: c}]}
  - match: {msg: release}
    action: Release
    args: [{from: client, prefix: c}]
    updates:
      - {var: holder, value: holder}
  - match: {level: DEBUG}
    drop: true
