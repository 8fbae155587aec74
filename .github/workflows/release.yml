name: Release

on:
  push:
    tags: ["v[0-9]*"]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      matrix:
        include:
          # In a container of Ubuntu 22.04, so that the binary also runs with an older glibc.
          - { os: ubuntu-24.04, target: x86_64-unknown-linux-gnu, container: "buildpack-deps:jammy" }
          - { os: ubuntu-24.04-arm, target: aarch64-unknown-linux-gnu, container: "buildpack-deps:jammy" }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-26-intel, target: x86_64-apple-darwin }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, suffix: .exe }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    env:
      BINARY: target/${{ matrix.target }}/release/tlacheck${{ matrix.suffix }}
      NAME: tlacheck-${{ github.ref_name }}-${{ matrix.target }}
    steps:
      - uses: actions/checkout@v6
      # This also installs rustup, which the container lacks.
      - uses: dtolnay/rust-toolchain@stable
        with:
          targets: ${{ matrix.target }}
      - run: cargo +stable build --release --locked --package tlacheck --target ${{ matrix.target }}
      - name: Try the binary
        run: |
          test "$("$BINARY" --version)" = "tlacheck ${GITHUB_REF_NAME#v}"
          "$BINARY" specs/MCEWD998
      - name: Pack
        run: |
          mkdir dist "$NAME"
          cp -r "$BINARY" README.md LICENSE-APACHE LICENSE-MIT docs specs "$NAME"
          if [ "$RUNNER_OS" = Windows ]; then
            7z a "dist/$NAME.zip" "$NAME"
          else
            tar czf "dist/$NAME.tar.gz" "$NAME"
          fi
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Build the wheel
        env:
          RUSTUP_TOOLCHAIN: stable
        run: |
          python -m pip install "maturin>=1.9,<2"
          maturin build --release --locked --target ${{ matrix.target }} --out dist
      - name: Try the wheel
        run: |
          python -m pip install --no-index dist/*.whl
          cp specs/*EWD998* specs/Quiescence.tla "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"
          tlacheck MCEWD998
      - uses: actions/upload-artifact@v6
        with:
          name: ${{ matrix.target }}
          path: dist

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: sha256sum tlacheck-* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes tlacheck-* SHA256SUMS
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
