name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    # A build runs on systems as new as the one that made it, so this is the oldest that Qt allows.
    runs-on: ubuntu-latest
    container: ubuntu:22.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install system packages
        run: |
          bash .ci/run system-packages
          apt-get install -y xz-utils
      - name: Test
        run: python run.py test
      - name: Build
        run: python packaging/build.py
      - name: Install, self-test and remove
        run: |
          apt-get install -y ./dist/taktplan_*.deb
          taktplan self-test
          apt-get remove -y taktplan
          test ! -e /usr/lib/taktplan
      - uses: actions/upload-artifact@v4
        with:
          name: linux
          path: |
            dist/*.deb
            dist/*.tar.xz
          if-no-files-found: error

  windows:
    runs-on: windows-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install NSIS
        run: choco install nsis --yes --no-progress
      - name: Test
        run: python run.py test
      - name: Build
        # A failed test should not hide whether the installer works.
        if: ${{ !cancelled() }}
        id: build
        run: python packaging/build.py
      - name: Install, self-test and remove
        if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        shell: pwsh
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\Taktplan"
          $setup = Start-Process (Get-Item dist\*-setup.exe).FullName /S -Wait -PassThru
          if ($setup.ExitCode) { throw "The set-up program failed." }
          & "$folder\taktplan.exe" self-test
          if ($LASTEXITCODE) { throw "The self-test failed." }
          Start-Process "$folder\uninstall-taktplan.exe" /S -Wait
          if (Test-Path $folder) { throw "The uninstaller left files behind." }
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() && steps.build.outcome == 'success' }}
        with:
          name: windows
          path: dist/*-setup.exe
          if-no-files-found: error
