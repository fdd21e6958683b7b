name: Wheels
on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheel:
    strategy:
      fail-fast: false
      matrix:
        arch: [x86_64, aarch64]
    runs-on: ubuntu-latest
    container: debian:12 # whose mirror has the packages of both processors
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: sh tools/install-packages.sh make
      - run: make wheel ARCH=${{ matrix.arch }}
      - run: make try-wheel ARCH=${{ matrix.arch }}
      - uses: actions/upload-artifact@v4
        with:
          name: wheel-${{ matrix.arch }}
          path: dist/*.whl
          if-no-files-found: error

  python:
    needs: wheel
    strategy:
      fail-fast: false
      matrix:
        python: ["3.10", "3.11", "3.12", "3.13", "3.14"]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/download-artifact@v4
        with:
          name: wheel-x86_64
          path: dist
      - run: sh tools/install-packages.sh make
      - run: make try-wheel PYTHON=python
