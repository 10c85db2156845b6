# Runs the Materialize tests against a real server, in place of the stand-in.
name: Materialize

on:
  push:
    branches: [main]
  pull_request:
  # New releases come out weekly.
  schedule:
    - cron: "17 5 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  real-server:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    services:
      materialize:
        image: materialize/materialized:latest
        ports: ["127.0.0.1:6875:6875", "127.0.0.1:6877:6877"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: rustup update stable
      - name: Wait for the server
        run: timeout 180 sh -c 'until psql postgres://mz_system@127.0.0.1:6877/materialize -c "SELECT mz_version()"; do sleep 2; done'
      - run: cargo test --locked --package grantree-tests --test materialize
        env:
          GRANTREE_TEST_MATERIALIZE_URL: postgres://materialize@127.0.0.1:6875/materialize
