# GitHub's runners have no build of Espruino. So the tests and figures that need the real interpreter or the emulated
# nRF52 are skipped here, and the pictures and traces in test/golden hold the Node engine to what the interpreter did.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian has Chromium as a plain package, and .ci/run installs what it lacks when it runs as root.
    container:
      image: node:20-bookworm
      options: --init
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to another user, and one check installs the package from it.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
