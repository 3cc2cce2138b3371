name: Newest SDKs

on:
  schedule:
    - cron: '17 5 * * 1'
  workflow_dispatch:

permissions:
  contents: read

jobs:
  compare:
    runs-on: ubuntu-latest
    container:
      image: buildpack-deps:bookworm
      options: --init
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/set-up
      - name: Move the vendors' SDKs to their newest versions
        working-directory: integration-tests
        run: |
          jq -r '.devDependencies | keys[] | select(test("^(@sentry/|@opentelemetry/|firebase$)")) + "@latest"' package.json |
            xargs npm install --save-dev --package-lock-only --ignore-scripts --force
      - name: Compare apps with and without Causeline
        run: .ci/run quick long
