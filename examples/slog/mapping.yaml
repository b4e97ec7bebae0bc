constants:
  Job: [1, 2, 3]
  Worker: [ada, bob]
  None: {"#model": None}
kind: msg
tables:
  statuses: {PENDING: ready, RUNNING: leased, SUCCEEDED: done}
rules:
  - match: {msg: job submitted}
    action: Submit
    args: [job.id]
    updates: &status
      - {var: status, at: [job.id], value: {from: job.state, table: statuses}}
  - match: {msg: job leased}
    action: Lease
    args: [worker, job.id]
    updates: *status
  - match: {msg: lease expired}
    action: Expire
    args: [job.id]
    updates: *status
  - match: {msg: job finished}
    action: Finish
    args: [worker, job.id]
    updates: *status
  - match: {msg: [queue started, result refused]}
    drop: true
