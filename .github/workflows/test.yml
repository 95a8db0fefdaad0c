name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-latest, browser: google-chrome}
          - {os: macos-latest, browser: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome}
          - {os: windows-latest, browser: 'C:\Program Files\Google\Chrome\Application\chrome.exe'}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      # Stored results and parts lists must reach the tests byte for byte.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python3 scripts/bootstrap.py test
        env:
          CHROMIUM: ${{ matrix.browser }}
