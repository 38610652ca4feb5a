---
# From `machgate init --ci gitlab`. It is one job that sets nothing for any other, so it can be included.
@JOB@:
  stage: @STAGE@
  image: debian:12
  needs: []
  inherit:
    default: [tags]
  variables:
    # machgate's git repository, as URL or URL#REF. A variable of the project takes this one's place.
    MACHGATE_FROM: {expand: false, value: @FROM@}
    # The Debian packages that your solver needs, its build unless the cases state it, and your cases.
    MACHGATE_PACKAGES: g++ gfortran make cmake
    MACHGATE_BUILD: {expand: false, value: @BUILD@}
    MACHGATE_CASES: {expand: false, value: @CASES@}
    # A build with -O0 --coverage, or the word cases if they state the build. With either, a changed line that
    # no case executes fails the job, in the files of these patterns, or else in any.
    MACHGATE_COVERAGE_BUILD: {expand: false, value: ""}
    MACHGATE_FILES: {expand: false, value: ""}
    MACHGATE_POLICY: pull
    # The whole checkout, whatever the project's own variables say.
    GIT_STRATEGY: fetch
    GIT_CHECKOUT: "true"
    GIT_DEPTH: "0"
    GIT_SUBMODULE_STRATEGY: recursive
    GIT_SUBMODULE_FORCE_HTTPS: "true"
  rules:
    # Any pipeline of a change can decide its merge, so the job must be in each. If you give your own jobs
    # other rules, remove this file and run `machgate init --ci gitlab` again.
    @RULES@
  cache:
    - key: machgate-tool
      paths: [.machgate/tool]
      when: always
    # The cases' builds. They are run, so protected branches have their own, as GitLab arranges by default.
    - key: machgate-builds
      paths: [.machgate/builds]
      when: always
    # The default branch writes the record, and merge requests read it. It holds nothing that is run.
    - key: machgate-kept
      paths: [.machgate/kept]
      when: always
      unprotect: true
      policy: $MACHGATE_POLICY
  script:
    - |
      read -ra packages <<< "$MACHGATE_PACKAGES"
      apt-get update -qq
      apt-get install -y -qq ca-certificates git git-lfs lcov "${packages[@]}" > /dev/null
      git config --global --add safe.directory "$CI_PROJECT_DIR"
    - |
      @get.sh@
    # With merged results or a merge train, the checkout has the target branch's latest commit in it.
    - |
      MACHGATE_BASE=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-${CI_MERGE_REQUEST_DIFF_BASE_SHA:-${CI_COMMIT_BEFORE_SHA:-}}}
      if [ -n "${CI_COMMIT_BRANCH:-}" ] && [ "$CI_COMMIT_BRANCH" != "$CI_DEFAULT_BRANCH" ]; then
        git fetch -q origin "$CI_DEFAULT_BRANCH"
        MACHGATE_BASE=$(git rev-parse FETCH_HEAD)
      fi
    - |
      @gate.sh@
  after_script:
    - cat machgate-out/job.md
  artifacts:
    when: always
    expose_as: machgate report
    paths:
      - machgate-out/
    reports:
      junit: machgate-out/junit.xml
