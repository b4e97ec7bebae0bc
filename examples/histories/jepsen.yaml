# Jepsen's histories of a register: in EDN, in JSON, or as lines of its text log.
spec: Register.tla
pattern: # a value in brackets or quotes runs to the last one that closes before a tab
  - '(?P<log>jepsen\.\w+)[\s:-]+(?P<process>\S+)\s+(?P<type>:\w+)\s+(?P<f>:\S+)\s+(?P<value>[[({#"][^\t]*[])}"]|\S+)'
  - '^(?P<process>\S+)\s+(?P<type>:\w+)\s+(?P<f>:\S+)\s+(?P<value>[[({#"][^\t]*[])}"]|\S+)' # history.txt
logger: process
kind: f
calls:
  begin: {type: invoke}
  done: {type: ok}
  failed: {type: fail}
  unknown: {type: info}
  same: f
rules:
  - {match: {process: nemesis}, drop: true, optional: true}

  # A read that failed, timed out or never returned says nothing.
  - {match: {f: read, type: [fail, info, invoke]}, drop: true, optional: true}
  - match: {f: read, value: null}
    one_of:
      - {action: Read, args: [{const: -1}], when: Start = -1}
      - {action: Stuttering, when: Start /= -1}
    optional: true
  - {match: {f: read}, action: Read, args: [value], optional: true}

  # The line that ends a call may hold an error in place of its value.
  - {match: {f: write}, action: Write, args: [$call.value], optional: true}

  # In the text log, a cas fails only if the comparison was false.
  - match: {f: cas, type: fail}
    has: log
    action: Refuse
    args: [$call.value.0]
    outcome: done
    optional: true
  - {match: {f: cas}, action: Swap, args: [$call.value.0, $call.value.1], optional: true}
