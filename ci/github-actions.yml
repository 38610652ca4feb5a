---
# Copy this to .github/workflows/machgate.yml.
name: machgate

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read
  checks: write

jobs:
  gate:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"

      - name: Fetch the last results of main
        uses: actions/cache/restore@v4
        with:
          path: baseline
          key: machgate-${{ github.sha }}
          restore-keys: machgate-

      - name: Run the gate
        run: |
          if [ -f baseline/results.json ]; then ci/verify --strict --baseline baseline; else ci/verify --strict; fi

      - name: Write the summary
        if: ${{ !cancelled() }}
        run: cat machgate-out/summary.md >> "$GITHUB_STEP_SUMMARY"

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

      - name: Make these results the next baseline
        if: github.ref == 'refs/heads/main'
        run: mkdir -p baseline && cp machgate-out/results.json baseline/

      - uses: actions/cache/save@v4
        if: github.ref == 'refs/heads/main'
        with:
          path: baseline
          key: machgate-${{ github.sha }}

  coverage:
    runs-on: ubuntu-latest
    container: debian:12
    steps:
      - run: apt-get update -qq && apt-get install -y -qq git ca-certificates
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"

      - name: Measure coverage
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: ci/coverage ${BASE:+--since "$BASE"}

      - name: Write the summary
        if: ${{ !cancelled() }}
        run: cat build/coverage/summary.md >> "$GITHUB_STEP_SUMMARY"

      - name: Keep the coverage
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: machgate-coverage
          path: build/coverage
