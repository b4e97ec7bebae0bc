version: "2"

linters:
  default: standard
  enable: [depguard, lll]
  settings:
    # Imports run one way. Each rule lists all of the project that its folders may import.
    depguard:
      rules:
        instrument:
          list-mode: strict
          files: ["${config-path}/instrument/*.go", "!$test"]
          allow: [$gostd]
        values:
          list-mode: lax
          files: ["${config-path}/tla/value/**", "${config-path}/internal/diag/**", "${config-path}/internal/limits/**", "!$test"]
          allow:
            - github.com/tlatrace/tlatrace/tla/value
            - github.com/tlatrace/tlatrace/internal/diag
            - github.com/tlatrace/tlatrace/internal/limits
            - github.com/tlatrace/tlatrace/internal/shortcuts
          deny:
            - pkg: github.com/tlatrace/tlatrace
              desc: values stand below all else
        events:
          list-mode: lax
          files: ["${config-path}/tracefmt/**", "${config-path}/internal/input/records/**", "${config-path}/internal/input/merge/**", "${config-path}/internal/jsonval/**", "${config-path}/internal/textfile/**", "!$test"]
          allow:
            - github.com/tlatrace/tlatrace/tla/value
            - github.com/tlatrace/tlatrace/internal/diag
            - github.com/tlatrace/tlatrace/internal/limits
            - github.com/tlatrace/tlatrace/internal/shortcuts
            - github.com/tlatrace/tlatrace/internal/lazy
            - github.com/tlatrace/tlatrace/internal/jsonval
            - github.com/tlatrace/tlatrace/internal/textfile
            - github.com/tlatrace/tlatrace/internal/terms
            - github.com/tlatrace/tlatrace/internal/input/records
            - github.com/tlatrace/tlatrace/internal/input/merge
            - github.com/tlatrace/tlatrace/tracefmt
          deny:
            - pkg: github.com/tlatrace/tlatrace
              desc: reading a trace knows no spec
        machine:
          list-mode: lax
          files: ["${config-path}/internal/machine/**", "${config-path}/internal/match/**", "${config-path}/internal/input/event/**", "!$test"]
          allow:
            - github.com/tlatrace/tlatrace/tla/value
            - github.com/tlatrace/tlatrace/internal/diag
            - github.com/tlatrace/tlatrace/internal/limits
            - github.com/tlatrace/tlatrace/internal/shortcuts
            - github.com/tlatrace/tlatrace/internal/lazy
            - github.com/tlatrace/tlatrace/internal/jsonval
            - github.com/tlatrace/tlatrace/internal/textfile
            - github.com/tlatrace/tlatrace/internal/terms
            - github.com/tlatrace/tlatrace/internal/machine
            - github.com/tlatrace/tlatrace/internal/match
            - github.com/tlatrace/tlatrace/internal/input/records
            - github.com/tlatrace/tlatrace/internal/input/merge
            - github.com/tlatrace/tlatrace/tracefmt
          deny:
            - pkg: github.com/tlatrace/tlatrace
              desc: what specs and searches share knows neither
        specs:
          list-mode: lax
          files: ["${config-path}/specmap/**", "${config-path}/tla/*.go", "${config-path}/tla/internal/**", "!$test"]
          allow:
            - github.com/tlatrace/tlatrace/tla/value
            - github.com/tlatrace/tlatrace/internal/diag
            - github.com/tlatrace/tlatrace/internal/limits
            - github.com/tlatrace/tlatrace/internal/shortcuts
            - github.com/tlatrace/tlatrace/internal/lazy
            - github.com/tlatrace/tlatrace/internal/jsonval
            - github.com/tlatrace/tlatrace/internal/textfile
            - github.com/tlatrace/tlatrace/internal/terms
            - github.com/tlatrace/tlatrace/internal/machine
            - github.com/tlatrace/tlatrace/internal/match
            - github.com/tlatrace/tlatrace/tracefmt
            - github.com/tlatrace/tlatrace/specmap
            - github.com/tlatrace/tlatrace/tla/internal
            - github.com/tlatrace/tlatrace/tla/specs
          deny:
            - pkg: github.com/tlatrace/tlatrace
              desc: a spec knows no search
        searches:
          list-mode: lax
          files: ["${config-path}/validator/internal/**", "!${config-path}/validator/internal/alter/**", "!$test"]
          allow:
            - github.com/tlatrace/tlatrace/tla/value
            - github.com/tlatrace/tlatrace/internal/diag
            - github.com/tlatrace/tlatrace/internal/limits
            - github.com/tlatrace/tlatrace/internal/shortcuts
            - github.com/tlatrace/tlatrace/internal/jsonval
            - github.com/tlatrace/tlatrace/internal/textfile
            - github.com/tlatrace/tlatrace/internal/terms
            - github.com/tlatrace/tlatrace/internal/machine
            - github.com/tlatrace/tlatrace/internal/match
            - github.com/tlatrace/tlatrace/tracefmt
            - github.com/tlatrace/tlatrace/internal/input/event
            - github.com/tlatrace/tlatrace/internal/process
            - github.com/tlatrace/tlatrace/validator/internal
          deny:
            - pkg: github.com/tlatrace/tlatrace
              desc: a search knows specs only as machines
        input:
          list-mode: lax
          files: ["${config-path}/internal/input/**", "!$test"]
          allow: [github.com/tlatrace/tlatrace/tla/value]
          deny:
            - pkg: github.com/tlatrace/tlatrace/validator
              desc: input flows to the search, and not back
            - pkg: github.com/tlatrace/tlatrace/tla
              desc: input knows specs only as machines
        product:
          list-mode: lax
          files: ["$all", "!${config-path}/cli/**", "!${config-path}/cmd/**", "!${config-path}/tools/**", "!${config-path}/examples/**", "!$test"]
          deny:
            - pkg: github.com/tlatrace/tlatrace/cli
              desc: the command stands above the library
            - pkg: github.com/tlatrace/tlatrace/tools
              desc: the product does not use its maintainers' tools
            - pkg: github.com/tlatrace/tlatrace/examples
              desc: the product does not use its examples
        examples:
          list-mode: lax
          files: ["${config-path}/examples/**", "!${config-path}/examples/internal/exampletest/**", "!$test"]
          deny:
            - pkg: github.com/tlatrace/tlatrace/internal
              desc: examples use only the public API
    lll:
      line-length: 120
      tab-width: 4
    errcheck:
      # Cleanups, whose failure leaves nothing more to do.
      exclude-functions:
        - os.Remove
        - os.RemoveAll
  exclusions:
    rules:
      # A file that was only read loses nothing if Close fails. These are the
      # names that such files and readers go by; a written file's Close is checked.
      - linters: [errcheck]
        source: '^\s*defer (f|log|trace)\.Close\(\)$'

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
