name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-latest
    # As root on Debian, .ci/run installs the browsers and PostgreSQL by itself.
    container:
      image: buildpack-deps:bookworm
      options: --init
    timeout-minutes: 40
    strategy:
      fail-fast: false
      matrix:
        suite:
          - checks
          - quick
          - long
          - engines
          - libraries
          - sentry
          - otel
          - endings
          - frameworks
          - next
          - metro
          - toolchains
          - await-traces
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/set-up
      - run: .ci/run "$SUITE"
        env:
          SUITE: ${{ matrix.suite }}
