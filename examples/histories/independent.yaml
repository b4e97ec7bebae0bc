# As jepsen.yaml, for Jepsen's independent keys: each value is [key value], and each key is a register of its own.
spec: Register.tla
pattern: # a value in brackets or quotes runs to the last one that closes before a tab
  - '(?P<log>jepsen\.\w+)[\s:-]+(?P<process>\S+)\s+(?P<type>:\w+)\s+(?P<f>:\S+)\s+(?P<value>[[({#"][^\t]*[])}"]|\S+)'
  - '^(?P<process>\S+)\s+(?P<type>:\w+)\s+(?P<f>:\S+)\s+(?P<value>[[({#"][^\t]*[])}"]|\S+)' # history.txt
logger: process
kind: f
instance: $call.value.0
calls:
  begin: {type: invoke}
  done: {type: ok}
  failed: {type: fail}
  unknown: {type: info}
  same: f
rules:
  - {match: {process: nemesis}, drop: true, optional: true}
  - {match: {f: read, type: [fail, info, invoke]}, drop: true, optional: true}
  - match: {f: read, value.1: null}
    one_of:
      - {action: Read, args: [{const: -1}], when: Start = -1}
      - {action: Stuttering, when: Start /= -1}
    optional: true
  - {match: {f: read}, action: Read, args: [value.1], optional: true}
  - {match: {f: write}, action: Write, args: [$call.value.1], optional: true}
  - match: {f: cas, type: fail}
    has: log
    action: Refuse
    args: [$call.value.1.0]
    outcome: done
    optional: true
  - {match: {f: cas}, action: Swap, args: [$call.value.1.0, $call.value.1.1], optional: true}
