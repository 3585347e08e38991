name: Tests
on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 1 * *"  # monthly, to catch a dependency or a browser that has moved
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: .ci/run
