# UNTRIED: this workflow has not yet been run, and nor has any build for Windows or macOS.
name: installers
on: workflow_dispatch
jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Windows'
        run: choco install innosetup --no-progress
      - run: pip install -c requirements.lock ".[ifc,installer]"
      - run: python installer/build.py
      - name: Assess an example with the built program
        run: |
          dist/evacapp/evacapp example small-hall -o out
          dist/evacapp/evacapp assess out/study.toml --model sigma -o out || test $? = 3 # The hall misses its ASET.
          test -s out/report.pdf
          dist/evacapp/evacapp report out --language ru -o out/russian.docx
          dist/evacapp/evacapp example college -o college
          dist/evacapp/evacapp import college/college.ifczip -o college/draft.toml
      - uses: actions/upload-artifact@v4
        with:
          name: evacapp-${{ matrix.os }}
          path: |
            dist/*.exe
            dist/*.zip
            dist/*.dmg
