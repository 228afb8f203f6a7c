# simbench guards its own methods with its own action.
name: accuracy
on: pull_request
permissions:
  contents: read
jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-go@v5
        with:
          go-version-file: go.mod
      - uses: ./.github/actions/gate
        with:
          scenario: ci
          baseline: .ci/baseline.jsonl
          arguments: --exact
