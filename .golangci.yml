version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, gocyclo, misspell, revive, unconvert]
  settings:
    gocyclo:
      min-complexity: 25
    misspell:
      ignore-rules: [raduis] # a test misspells it on purpose
  exclusions:
    generated: lax
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
