version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errorlint
    - exhaustive
    - gocritic
    - gosec
    - intrange
    - misspell
    - modernize
    - nilerr
    - nilnil
    - noctx
    - nolintlint
    - predeclared
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    errcheck:
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    exhaustive:
      default-signifies-exhaustive: true
    gosec:
      excludes:
        - G115 # conversions: the input limits bound every index and tick
        - G204 # takt starts PostgreSQL's programs by path
        - G304 # it reads the files that its user names
        - G404 # searches need seeded randomness, not secret randomness
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    rules:
      - linters: [errcheck] # what is written is closed in line, with its error checked
        source: '^\s*defer \w+\.Close\('
      - linters: [gosec] # tests make up their own paths and passwords, and a bad index fails them anyway
        path: _test\.go$
        text: 'G101|G602|G703'

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [takt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
