# Deploys each merge to main. The first deploy is made by hand, with `npx sayso deploy`.
name: Deploy

on:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      environment:
        type: choice
        options: [staging, production]

permissions:
  contents: read

# One at a time, and never stopped between migrating and deploying.
concurrency:
  group: deploy-${{ inputs.environment || 'production' }}

jobs:
  deploy:
    # Any branch may go to staging; only main goes to production.
    if: vars.CLOUDFLARE_ACCOUNT_ID != '' && (github.ref == 'refs/heads/main' || inputs.environment == 'staging')
    runs-on: ubuntu-latest
    timeout-minutes: 40
    environment: ${{ inputs.environment || 'production' }}
    steps:
      - uses: actions/checkout@v5
        with:
          fetch-depth: 0
          lfs: true
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 24
      # With this, a change to content alone compiles nothing.
      - uses: actions/cache@v4
        with:
          path: |
            build
            web/shared/schema.d.ts
            ~/.cache/sayso
          key: sayso-${{ runner.os }}-${{ hashFiles('Cargo.*', 'package-lock.json', 'domain/**', 'sitegen/**', 'worker/**', 'desk/**', 'cli/**', 'scripts/**') }}
          restore-keys: sayso-${{ runner.os }}-
      - run: npm ci
      - run: npm run build
      - name: Refuse a change to a consent version that has gone live
        if: github.event_name == 'push' && !github.event.created
        env:
          BEFORE: ${{ github.event.before }}
        run: npx --no-install sayso check --against "$BEFORE"
      - name: Deploy, and check the result
        env:
          CLOUDFLARE_ACCOUNT_ID: ${{ vars.CLOUDFLARE_ACCOUNT_ID }}
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          TARGET: ${{ inputs.environment || 'production' }}
        run: |
          npx --no-install sayso deploy --env "$TARGET"
          npx --no-install sayso doctor --env "$TARGET"
