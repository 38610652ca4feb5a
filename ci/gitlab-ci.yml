---
# For machgate's own repository, or a fork: copy this to .gitlab-ci.yml, or include it from there.
# For the repository of another solver, run `machgate init --ci gitlab` there.
.machgate-job:
  image: debian:12
  variables:
    GIT_DEPTH: "0"
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  before_script:
    - apt-get update -qq && apt-get install -y -qq git ca-certificates
    # With merged results or a merge train, the checkout has the target branch's latest commit in it.
    - BASE=${CI_MERGE_REQUEST_TARGET_BRANCH_SHA:-${CI_MERGE_REQUEST_DIFF_BASE_SHA:-}}

gate:
  extends: .machgate-job
  script:
    - if ci/baseline "${BASE:-HEAD^1}"; then ci/verify --strict --baseline build/baseline; else ci/verify --strict; fi
  after_script:
    - cat machgate-out/summary.md
  artifacts:
    when: always
    expose_as: machgate report
    paths:
      - machgate-out/
    reports:
      junit: machgate-out/junit.xml

coverage:
  extends: .machgate-job
  script:
    - ci/coverage --tests ${BASE:+--since "$BASE"} suites/gate
  coverage: '/all lines executed by any test: \d+\.\d+%/'
  artifacts:
    when: always
    expose_as: coverage
    paths:
      - build/coverage/

# In a scheduled pipeline, which we suggest once a week, and by hand for a change to the scheme, the gate or a parser.
long:
  extends: .machgate-job
  rules:
    - if: $CI_PIPELINE_SOURCE == "schedule"
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
      when: manual
      allow_failure: true
  script:
    - ci/test long
