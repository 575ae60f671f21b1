# For a tag such as v0.2.0: builds the command on each platform, packs them all into one npm package, tries that on
# each platform, and attaches it to a draft release. One package lets a team's laptops and CI share a lock file.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  command:
    strategy:
      matrix:
        # The oldest Ubuntu, since a program needs the glibc that it was built with.
        include:
          - { platform: linux-x64, runner: ubuntu-22.04 }
          - { platform: linux-arm64, runner: ubuntu-22.04-arm }
          - { platform: darwin-x64, runner: macos-15-intel }
          - { platform: darwin-arm64, runner: macos-15 }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup update stable --no-self-update
      - run: cargo +stable build --locked --release --bin sayso
        env:
          CARGO_PROFILE_RELEASE_STRIP: symbols
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: target/release/sayso

  pack:
    needs: command
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      - name: The tag must be the version in package.json and in Cargo.toml
        run: |
          test "v$(node -p 'require("./package.json").version')" = "$GITHUB_REF_NAME"
          grep -Fx "version = \"${GITHUB_REF_NAME#v}\"" Cargo.toml
      - run: npm run build && node scripts/package.ts && rm -r build/native
      - uses: actions/download-artifact@v5
        with:
          pattern: "{linux,darwin}-*"
          path: build/native
      # An artifact keeps no file modes.
      - run: chmod +x build/native/*/sayso && npm pack --ignore-scripts
      - uses: actions/upload-artifact@v4
        with:
          name: package
          path: sayso-*.tgz

  try:
    needs: pack
    strategy:
      matrix:
        runner: [ubuntu-22.04, ubuntu-22.04-arm, macos-15-intel, macos-15]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - uses: actions/download-artifact@v5
        with:
          name: package
      - run: npm run try:package -- sayso-*.tgz

  release:
    needs: try
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: package
      - run: gh release create "$GITHUB_REF_NAME" sayso-*.tgz --draft --verify-tag --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
