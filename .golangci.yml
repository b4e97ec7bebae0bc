version: "2"

linters:
  default: standard
  settings:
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
