---
# From `machgate init --ci github`. The settings are under `env`.
name: machgate

on:
  push:
    branches: [@BRANCH@]
  pull_request:
  merge_group:

permissions:
  actions: read
  checks: write
  contents: read

env:
  # The branch whose commits make the trend, as under `push`.
  MACHGATE_BRANCH: @BRANCH@
  # machgate's git repository, as URL or URL#REF.
  MACHGATE_FROM: @FROM@
  # The Debian packages that your solver needs, its build unless the cases state it, and your cases.
  MACHGATE_PACKAGES: g++ gfortran make cmake
  MACHGATE_BUILD: @BUILD@
  MACHGATE_CASES: @CASES@
  # A build with -O0 --coverage, or the word cases if they state the build. With either, a changed line that
  # no case executes fails the job, in the files of these patterns, or else in any.
  MACHGATE_COVERAGE_BUILD: ""
  MACHGATE_FILES: ""

jobs:
  machgate:
    name: @JOB@
    runs-on: ubuntu-latest
    container: debian:12
    defaults:
      run:
        shell: bash
    steps:
      - name: Install packages
        run: |
          read -ra packages <<< "$MACHGATE_PACKAGES"
          apt-get update -qq
          apt-get install -y -qq ca-certificates curl git git-lfs jq lcov unzip "${packages[@]}" > /dev/null
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          git config --global "url.$GITHUB_SERVER_URL/.insteadOf" "git@${GITHUB_SERVER_URL#*://}:"

      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          submodules: recursive
          lfs: true

      - uses: actions/cache/restore@v4
        id: tool
        with:
          path: .machgate/tool
          key: machgate-tool-latest
          restore-keys: machgate-tool-

      - name: Get machgate
        run: |
          @get.sh@

      - uses: actions/cache/save@v4
        if: >-
          hashFiles('.machgate/tool/stamp') != '' &&
          steps.tool.outputs.cache-matched-key != format('machgate-tool-{0}', hashFiles('.machgate/tool/stamp'))
        with:
          path: .machgate/tool
          key: machgate-tool-${{ hashFiles('.machgate/tool/stamp') }}

      # A cache is dropped after seven quiet days, and an artifact lasts for ninety. A fork's branch may
      # have any name, so only this repository's count.
      - name: Fetch the record
        id: record
        continue-on-error: true
        env:
          TOKEN: ${{ github.token }}
        run: |
          get() { curl --fail --silent --show-error --location --retry 3 --header "Authorization: Bearer $TOKEN" "$@"; }
          address=$(get "$GITHUB_API_URL/repos/$GITHUB_REPOSITORY/actions/artifacts?name=machgate-kept&per_page=100" |
            jq -r '[.artifacts[] | select(.expired | not) | select(.workflow_run |
                     .head_branch == env.MACHGATE_BRANCH and .head_repository_id == .repository_id)] |
                   max_by(.created_at).archive_download_url // ""')
          if [ -n "$address" ]; then
            mkdir -p .machgate/kept
            get --output .machgate/kept.zip "$address"
            unzip -qo .machgate/kept.zip -d .machgate/kept
          fi

      # A cache cannot be changed, so each job saves a new one, and the next takes the latest. What a pull
      # request saves is seen by that request alone.
      - uses: actions/cache/restore@v4
        with:
          path: .machgate/builds
          key: machgate-builds-latest
          restore-keys: machgate-builds-

      # A pull request is checked out as a merge commit, whose first parent is its base.
      - name: Run the cases
        env:
          MACHGATE_BASE: ${{ github.event_name == 'push' && github.event.before || github.event.merge_group.base_sha }}
        run: |
          @gate.sh@

      - uses: actions/cache/save@v4
        if: ${{ !cancelled() && hashFiles('.machgate/builds/*.tar') != '' }}
        with:
          path: .machgate/builds
          key: machgate-builds-${{ github.run_id }}-${{ github.run_attempt }}

      - name: Write the summary
        if: ${{ !cancelled() }}
        run: cat machgate-out/job.md >> "$GITHUB_STEP_SUMMARY"

      - name: Publish the JUnit file
        if: ${{ !cancelled() }}
        uses: mikepenz/action-junit-report@v5
        with:
          report_paths: machgate-out/junit.xml
          annotate_only: ${{ github.event.pull_request.head.repo.fork || false }}

      - name: Keep the report and the trend
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: machgate-report
          path: machgate-out
          overwrite: true

      # A record that could not be fetched must not be replaced by a new one.
      - name: Keep the record
        if: ${{ !cancelled() && github.event_name == 'push' && steps.record.outcome == 'success' }}
        uses: actions/upload-artifact@v4
        with:
          name: machgate-kept
          path: .machgate/kept
          include-hidden-files: true
          overwrite: true
