# Builds, signs and verifies the installers of a tag, and leaves them in a draft release. docs/releasing.md has the keys.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  GRANTREE_UPDATE_KEY: ${{ vars.GRANTREE_UPDATE_KEY }}
  GRANTREE_UPDATE_URL: ${{ github.server_url }}/${{ github.repository }}/releases/latest/download/latest.json

jobs:
  tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    env:
      # The tests expect a build that names no address for updates.
      GRANTREE_UPDATE_KEY: ""
      GRANTREE_UPDATE_URL: ""
    # Debian has Chromium as a package, and the test of a full disk makes a mount namespace.
    container:
      image: rust:bookworm
      options: --init --cap-add SYS_ADMIN --security-opt apparmor=unconfined --shm-size 4g
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
      - run: cargo xtask test --all

  # The variable GRANTREE_SYSTEMS names the systems whose keys the owner has, such as `linux` or `linux macos`.
  systems:
    runs-on: ubuntu-24.04
    timeout-minutes: 5
    outputs:
      matrix: ${{ steps.choose.outputs.matrix }}
      missing: ${{ steps.choose.outputs.missing }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - id: choose
        run: cargo xtask systems "$SYSTEMS" >> "$GITHUB_OUTPUT"
        env:
          SYSTEMS: ${{ vars.GRANTREE_SYSTEMS }}

  installers:
    needs: systems
    strategy:
      fail-fast: false
      matrix:
        include: ${{ fromJSON(needs.systems.outputs.matrix) }}
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    environment: release
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    env:
      # A container has no FUSE, which the tools that make an AppImage would use.
      APPIMAGE_EXTRACT_AND_RUN: "1"
    steps:
      - name: Set up the container
        if: matrix.container
        run: |
          apt-get update
          DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
            build-essential ca-certificates curl file git xdg-utils xz-utils
          curl --proto '=https' --fail --silent --show-error https://sh.rustup.rs | sh -s -- -y --profile minimal
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update stable
      - if: runner.os == 'macOS'
        run: rustup target add aarch64-apple-darwin x86_64-apple-darwin
      - name: Check that the tag names this version
        run: test "$GITHUB_REF_NAME" = "v$(cargo pkgid --package grantree-desktop | sed 's/.*[#@]//')"
      - name: Install the interface's packages before any key is at hand
        run: cargo xtask interface
      - name: Import the Authenticode certificate
        if: runner.os == 'Windows' && !vars.GRANTREE_WINDOWS_SIGN_COMMAND
        shell: pwsh
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
          PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
        run: |
          $file = Join-Path $env:RUNNER_TEMP certificate.pfx
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:CERTIFICATE))
          $password = ConvertTo-SecureString $env:PASSWORD -AsPlainText -Force
          $imported = Import-PfxCertificate -FilePath $file -CertStoreLocation Cert:\CurrentUser\My -Password $password
          Remove-Item $file
          "GRANTREE_WINDOWS_THUMBPRINT=$($imported.Thumbprint)" >> $env:GITHUB_ENV
      - name: Install what the signing command needs
        if: runner.os == 'Windows' && vars.GRANTREE_WINDOWS_SIGN_SETUP
        run: bash -e -c "$SETUP"
        env:
          SETUP: ${{ vars.GRANTREE_WINDOWS_SIGN_SETUP }}
      - run: cargo xtask package --release
        env:
          GRANTREE_WINDOWS_SIGN_COMMAND: ${{ vars.GRANTREE_WINDOWS_SIGN_COMMAND }}
          GRANTREE_SIGNING_SECRET: ${{ runner.os == 'Windows' && secrets.GRANTREE_SIGNING_SECRET || '' }}
          AZURE_CLIENT_SECRET: ${{ runner.os == 'Windows' && secrets.AZURE_CLIENT_SECRET || '' }}
          AZURE_CLIENT_ID: ${{ vars.AZURE_CLIENT_ID }}
          AZURE_TENANT_ID: ${{ vars.AZURE_TENANT_ID }}
          TAURI_SIGNING_PRIVATE_KEY: ${{ secrets.TAURI_SIGNING_PRIVATE_KEY }}
          TAURI_SIGNING_PRIVATE_KEY_PASSWORD: ${{ secrets.TAURI_SIGNING_PRIVATE_KEY_PASSWORD }}
          TAURI_SIGNING_RPM_KEY: ${{ runner.os == 'Linux' && secrets.TAURI_SIGNING_RPM_KEY || '' }}
          TAURI_SIGNING_RPM_KEY_PASSPHRASE: ${{ runner.os == 'Linux' && secrets.TAURI_SIGNING_RPM_KEY_PASSPHRASE || '' }}
          APPLE_CERTIFICATE: ${{ runner.os == 'macOS' && secrets.APPLE_CERTIFICATE || '' }}
          APPLE_CERTIFICATE_PASSWORD: ${{ runner.os == 'macOS' && secrets.APPLE_CERTIFICATE_PASSWORD || '' }}
          APPLE_PASSWORD: ${{ runner.os == 'macOS' && secrets.APPLE_PASSWORD || '' }}
          APPLE_ID: ${{ vars.APPLE_ID }}
          APPLE_SIGNING_IDENTITY: ${{ vars.APPLE_SIGNING_IDENTITY }}
          APPLE_TEAM_ID: ${{ vars.APPLE_TEAM_ID }}
      - name: Verify against the published keys
        env:
          GRANTREE_GPG_KEY: ${{ vars.GRANTREE_GPG_KEY }}
        run: |
          test "$RUNNER_OS" != Linux || test -n "$GRANTREE_GPG_KEY"
          cargo xtask verify
      - name: Gather the files
        run: |
          mkdir gathered
          find target/release/bundle -maxdepth 2 -type f \( -name 'Grantree*' -o -name 'SHA256SUMS*' -o -name grantree.asc \) \
            ! -name '*.icns' -exec cp {} gathered \;
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ runner.os }}
          path: gathered
          if-no-files-found: error

  draft:
    needs: [tests, systems, installers]
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v4
        with:
          path: gathered
          merge-multiple: true
      - run: rustup update stable
      - run: cargo xtask announce gathered
        env:
          GRANTREE_DOWNLOAD_URL: ${{ github.server_url }}/${{ github.repository }}/releases/download/${{ github.ref_name }}
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes --notes "$MISSING" gathered/*
        env:
          MISSING: ${{ needs.systems.outputs.missing }}
          GH_TOKEN: ${{ github.token }}
