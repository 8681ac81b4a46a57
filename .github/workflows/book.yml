name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: book-${{ github.ref }}

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 300
    env:
      CONN_LIB_CACHE: ${{ github.workspace }}/_build/downloads
      # Empty in each run. Chapters that share a study then run it once.
      CONN_LIB_CHECKPOINTS: ${{ github.workspace }}/_build/checkpoints
      CONN_LIB_OFFLINE: "1"
      # What is published is as large as the papers' own studies.
      SCALE: ${{ github.ref == 'refs/heads/main' && 'paper' || 'default' }}
    outputs:
      launch: ${{ steps.launch.outputs.found }}
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements*.txt
      - uses: actions/cache@v5
        with:
          path: _build/downloads
          key: data-${{ hashFiles('conn_lib/recordings/datasets.py') }}
      - name: Lint
        run: make lint
      - name: Fetch the public recordings
        # The one step in which the project uses the network.
        env:
          CONN_LIB_OFFLINE: "0"
        run: make data
      - name: Install TeX
        run: >-
          sudo apt-get update && sudo apt-get install --yes
          --no-install-recommends texlive-xetex texlive-fonts-recommended
          fonts-texgyre fonts-texgyre-math
      - name: Execute the chapters with papermill, and typeset the PDF
        run: make pdf ARGS="--require-real-data --scale $SCALE"
      - name: Render the same chapters as a site, which carries the PDF
        run: make book ARGS="--require-real-data --scale $SCALE"
      - name: Test the library and the verdicts
        run: make test ARGS="-n auto --dist loadfile"
      - name: Test the pages in a browser
        run: make test-site
      - uses: actions/upload-artifact@v6
        with:
          name: results
          path: _build/results
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - name: See whether a repository address is configured
        id: launch
        run: if [ -d _build/launch ]; then echo found=yes >> "$GITHUB_OUTPUT"; fi
      - uses: actions/upload-artifact@v6
        if: steps.launch.outputs.found
        with:
          name: launch
          path: _build/launch

  library:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: windows-latest, python: "3.11" }
          - { os: macos-latest, python: "3.11" }
          # The two ends of the ranges in pyproject.toml.
          - { os: ubuntu-latest, python: "3.11", versions: lowest-direct }
          - { os: ubuntu-latest, python: "3.13", versions: highest }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements*.txt
      - if: ${{ !matrix.versions }}
        run: python -m pip install -r requirements-test.txt
      - if: matrix.versions
        env:
          UV_RESOLUTION: ${{ matrix.versions }}
        run: |
          python -m pip install uv
          uv pip install --system -r pyproject.toml --extra test
          python -m pip install --no-deps -e .
          # Packages of different ages warn about each other.
          echo "PYTEST_ADDOPTS=-W ignore::DeprecationWarning" \
            "-W ignore::PendingDeprecationWarning" >> "$GITHUB_ENV"
      - name: Test the library
        run: >-
          python -m pytest -n auto --dist loadfile tests/directed
          tests/inference tests/measures tests/plotting tests/recordings
          tests/signals tests/simulate tests/spectra tests/test_memory.py
          tests/test_package.py tests/test_threads.py

  pages:
    if: github.ref == 'refs/heads/main'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      id-token: write
      pages: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5

  launch:
    if: github.ref == 'refs/heads/main' && needs.build.outputs.launch
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: launch
      - name: Replace the branch that Colab and Binder open
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          gh auth setup-git
          git init --quiet --initial-branch launch
          git add .
          git -c user.name="$GITHUB_ACTOR" \
            -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit --quiet -m "Notebooks of $GITHUB_SHA"
          git push --force "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY" launch
