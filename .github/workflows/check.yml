# Runs every check on each push.
name: check

on:
  push:
    branches: ["**"]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # The tables and the recorded runs are those of Debian 12's Scheme systems.
    container: rust:1.95-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Prepare
        run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          rustup component add rustfmt clippy
      - run: .ci/run
      - name: Keep the programs that disagreed
        if: failure()
        uses: actions/upload-artifact@v4
        with:
          name: disagreements
          path: target/disagreements
          if-no-files-found: ignore
