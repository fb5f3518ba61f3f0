name: tfmend
on: pull_request
permissions:
  contents: read
  pull-requests: write
concurrency:
  # An older run must not write its review over a newer one's.
  group: tfmend-${{ github.event.pull_request.number }}
  cancel-in-progress: true
jobs:
  review:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      max-parallel: 1 # The jobs share one Cloudflare rate limit.
      matrix:
        root: [edge/dns, edge/waf]
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: hashicorp/setup-terraform@v3
        with:
          terraform_wrapper: false
      # Sign in to your backend here.
      - run: terraform init -input=false
        working-directory: ${{ matrix.root }}
      - uses: ./vendor/tfmend
        with:
          working-directory: ${{ matrix.root }}
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_READ_ONLY_TOKEN }}
