# The tests on real Windows and macOS, and the portable zips. This workflow has never run; .ci/run is what has.
name: Windows and macOS

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python scripts/run.py test

  zip:
    strategy:
      fail-fast: false
      matrix:
        machine: [amd64, win32]
    runs-on: windows-latest
    timeout-minutes: 20
    defaults:
      run:
        shell: bash
    env:
      ZIP: tillscope-${{ matrix.machine }}.zip
      TILLSCOPE_BUNDLE: ${{ github.workspace }}/../Касса
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: curl -fsSL -o python.zip https://www.python.org/ftp/python/3.11.9/python-3.11.9-embed-${{ matrix.machine }}.zip
      - run: python scripts/run.py bundle --python python.zip -o "$ZIP"
      - run: python -m zipfile --extract "$ZIP" "$TILLSCOPE_BUNDLE"
      - run: python scripts/run.py test tests/windows
      - uses: actions/upload-artifact@v4
        with:
          name: tillscope-${{ matrix.machine }}
          path: ${{ env.ZIP }}
