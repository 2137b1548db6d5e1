# Builds floorsim for each system, installs it as a user would, and runs the smoke test on what was installed.
name: Installers

on:
  push:
    tags: ["v*"]
  pull_request:
    paths: ["packaging/**", "pyproject.toml", "setup.py", ".github/workflows/installers.yml"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Ubuntu, since the program needs a glibc as new as its builder's.
        os: [windows-latest, macos-latest, ubuntu-22.04]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Install Qt's libraries and a display
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          cd floorsim/cli
          python -c 'import libraries; print(*(row[1] for row in libraries.missing_libraries(on_x11=True)))' |
            xargs sudo apt-get install -y xvfb desktop-file-utils shared-mime-info libglib2.0-bin
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco upgrade nsis --yes --no-progress

      - name: Build
        run: python packaging/build.py

      - name: Install and test on Linux
        if: runner.os == 'Linux'
        run: |
          tar --extract --file dist/floorsim-*.tar.gz --directory "$RUNNER_TEMP"
          "$RUNNER_TEMP/floorsim/install.sh"
          gio mime application/x-floorsim | grep 'Default.*floorsim.desktop'
          xvfb-run --auto-servernum python packaging/smoke_test.py ~/.local/lib/floorsim
      - name: Install and test on macOS
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/floorsim-*.dmg -mountpoint "$RUNNER_TEMP/image"
          ditto "$RUNNER_TEMP/image/floorsim.app" /Applications/floorsim.app
          codesign --verify --deep /Applications/floorsim.app
          python packaging/smoke_test.py /Applications/floorsim.app
      - name: Install and test on Windows
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          Start-Process (Get-Item dist\floorsim-*-setup.exe).FullName /S -Wait
          Get-Item HKCU:\Software\Classes\.floor, HKCU:\Software\Classes\floorsim.file\shell\open\command
          python packaging\smoke_test.py "$env:LOCALAPPDATA\Programs\floorsim"

      - uses: actions/upload-artifact@v4
        with:
          name: floorsim-${{ runner.os }}
          path: |
            dist/floorsim-*.tar.gz
            dist/floorsim-*.dmg
            dist/floorsim-*-setup.exe
          if-no-files-found: error
