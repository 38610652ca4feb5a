---
# Copy this to .gitlab-ci.yml, or include it from there.
workflow:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH

default:
  image: debian:12
  before_script:
    - apt-get update -qq && apt-get install -y -qq git curl ca-certificates

gate:
  script:
    - >-
      curl --fail --silent --location --create-dirs --output baseline/results.json
      --header "JOB-TOKEN: $CI_JOB_TOKEN"
      "$CI_API_V4_URL/projects/$CI_PROJECT_ID/jobs/artifacts/$CI_DEFAULT_BRANCH/raw/machgate-out/results.json?job=gate"
      || echo "There is no baseline yet."
    - if [ -f baseline/results.json ]; then ci/verify --strict --baseline baseline; else ci/verify --strict; fi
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
  variables:
    GIT_DEPTH: "0"
  script:
    - ci/coverage ${CI_MERGE_REQUEST_DIFF_BASE_SHA:+--since "$CI_MERGE_REQUEST_DIFF_BASE_SHA"}
  coverage: '/all lines executed by any test: \d+\.\d+%/'
  artifacts:
    when: always
    expose_as: coverage
    paths:
      - build/coverage/
