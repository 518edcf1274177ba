# For each platform, builds the executable and a VS Code extension that bundles it.
# A tag such as v0.1.0 puts them in a draft release; a manual run only keeps them as artifacts.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { platform: linux-x64, runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { platform: linux-arm64, runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { platform: darwin-x64, runner: macos-latest, target: x86_64-apple-darwin }
          - { platform: darwin-arm64, runner: macos-latest, target: aarch64-apple-darwin }
          - { platform: win32-x64, runner: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.runner }}
    env:
      PLATFORM: ${{ matrix.platform }}
      TARGET: ${{ matrix.target }}
      EXECUTABLE: target/${{ matrix.target }}/release/schemeflow${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Build
        run: |
          rustup target add "$TARGET"
          cargo build --release --locked --bin schemeflow --target "$TARGET"
      - name: Try the example
        run: |
          "$EXECUTABLE" check examples/tour.scm | grep dead-branch
      - name: Package
        run: |
          mkdir dist editors/vscode/server
          cp "$EXECUTABLE" editors/vscode/server
          tar -czf "dist/schemeflow-$PLATFORM.tar.gz" -C editors/vscode/server .
          cd editors/vscode
          npm ci --ignore-scripts
          npm run package -- --target "$PLATFORM"
          mv schemeflow.vsix "../../dist/schemeflow-$PLATFORM.vsix"
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: dist
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --verify-tag dist/*
        env:
          GH_TOKEN: ${{ github.token }}
