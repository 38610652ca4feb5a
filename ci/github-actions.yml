---
# For machgate's own repository, or a fork: copy this to .github/workflows/machgate.yml.
# For the repository of another solver, run `machgate init --ci github` there.
name: machgate

on:
  push:
    branches: [main]
  pull_request:
  merge_group:
  schedule:
    - cron: "0 3 * * 0"
  workflow_dispatch:

permissions:
  contents: read
  checks: write

# A pull request is checked out as a merge commit, whose first parent is its base.
jobs:
  gate:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"

      - name: Run the gate
        run: |
          if ci/baseline HEAD^1; then ci/verify --strict --baseline build/baseline; else ci/verify --strict; fi

      - name: Write the summary, and pack the kept runs, whose names an artifact may refuse
        if: ${{ !cancelled() }}
        run: |
          cd machgate-out
          cat summary.md >> "$GITHUB_STEP_SUMMARY"
          [ ! -d machgate-runs ] || tar -czf runs.tar.gz --remove-files machgate-runs

      - name: Publish the JUnit file
        if: ${{ !cancelled() }}
        uses: mikepenz/action-junit-report@v5
        with:
          report_paths: machgate-out/junit.xml
          annotate_only: ${{ github.event.pull_request.head.repo.fork || false }}

      - name: Keep the report
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: machgate-report
          path: machgate-out

  coverage:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"

      - name: Measure coverage
        env:
          BASE: ${{ (github.event.pull_request || github.event.merge_group) && 'HEAD^1' || '' }}
        run: ci/coverage --tests ${BASE:+--since "$BASE"} suites/gate

      - name: Write the summary
        if: ${{ !cancelled() }}
        run: cat build/coverage/summary.md >> "$GITHUB_STEP_SUMMARY"

      - name: Keep the coverage
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: machgate-coverage
          path: build/coverage

  # Once a week, and by hand for a change to the scheme, the gate or a parser.
  long:
    if: ${{ github.event_name == 'schedule' || github.event_name == 'workflow_dispatch' }}
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: ci/test long
