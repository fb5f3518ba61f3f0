name: tfmend review
description: Reviews the state repair for a provider upgrade, or what a plan hides, in one comment on the pull request.

inputs:
  working-directory:
    description: The root module. Run `terraform init` there first.
    default: .
  environment:
    description: The environment in tfmend.yaml.
    default: ""
  state:
    description: A state file to review instead of the backend's, relative to the root module.
    default: ""
  plan:
    description: A saved plan, relative to the root module. With it, the action runs `tfmend verify --as-planned` instead.
    default: ""
  sarif:
    description: With `plan`, a file to write for code scanning, relative to the root module.
    default: ""
  arguments:
    description: More arguments for `tfmend plan` or `tfmend verify`, separated by spaces or line breaks.
    default: ""
  github-token:
    description: The token that writes the comment.
    default: ${{ github.token }}
  comment-author:
    description: The login that an app's token comments as. A personal token names its own.
    default: github-actions[bot]
  pull-request:
    description: The number of the pull request. Without one, the review goes to the job summary alone.
    default: ${{ github.event.pull_request.number }}

outputs:
  exit-code:
    description: That of tfmend. 0 is a complete repair or a pass, and 2 means that something needs you.
    value: ${{ steps.plan.outputs.exit-code }}
  digest:
    description: The digest that `tfmend approve --digest` takes.
    value: ${{ steps.plan.outputs.digest }}
  folder:
    description: The folder with the repair. It holds no secrets.
    value: ${{ steps.plan.outputs.folder }}
  comment-url:
    description: The address of the comment, where one was written.
    value: ${{ steps.comment.outputs.comment-url }}

runs:
  using: composite
  steps:
    - name: Build tfmend
      shell: bash
      # The job's credentials are in this step too, so no dependency may run an install script.
      run: |
        cd "$GITHUB_ACTION_PATH"
        if [ ! -f dist/action.js ]; then
          npm ci --ignore-scripts --include=dev --no-audit --no-fund
          node --import tsx scripts/build.ts
        fi

    - name: Review
      id: plan
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        REVIEW_ENVIRONMENT: ${{ inputs.environment }}
        REVIEW_STATE: ${{ inputs.state }}
        REVIEW_PLAN: ${{ inputs.plan }}
        REVIEW_SARIF: ${{ inputs.sarif }}
        REVIEW_ARGUMENTS: ${{ inputs.arguments }}
      # A failure is only recorded here, so that the comment can say so before the job ends.
      run: |
        tfmend() { node "$GITHUB_ACTION_PATH/bin/tfmend.js" "$@" ${REVIEW_ENVIRONMENT:+--env "$REVIEW_ENVIRONMENT"}; }
        read -r -d '' -a arguments <<<"$REVIEW_ARGUMENTS" || true
        folder=$(mktemp -d "$RUNNER_TEMP/tfmend-repair.XXXXXX")

        code=0
        if [ -n "$REVIEW_PLAN" ]; then
          verify() { tfmend verify "$REVIEW_PLAN" --as-planned "${arguments[@]}" --format "$1"; }
          verify markdown >"$folder/REVIEW.md" || code=$?
          if [ -n "$REVIEW_SARIF" ] && [ "$code" -ne 1 ]; then verify sarif >"$REVIEW_SARIF" || code=$?; fi
        elif [ -z "$REVIEW_STATE" ] && ! tfmend pull; then
          code=1
        else
          tfmend plan ${REVIEW_STATE:+"$REVIEW_STATE"} "${arguments[@]}" --out "$folder" || code=$?
        fi
        if [ "$code" -gt 2 ] || [ ! -f "$folder/REVIEW.md" ]; then code=1; fi

        echo "exit-code=$code" >>"$GITHUB_OUTPUT"
        if [ "$code" -ne 1 ]; then
          echo "folder=$folder" >>"$GITHUB_OUTPUT"
          echo "digest=$(sed -n 's/^Digest: //p' "$folder/REVIEW.md" | head -n 1)" >>"$GITHUB_OUTPUT"
        fi

    - name: Comment
      id: comment
      shell: bash
      env:
        REVIEW_FOLDER: ${{ steps.plan.outputs.folder }}
        REVIEW_ROOT: ${{ inputs.working-directory }}
        REVIEW_ENVIRONMENT: ${{ inputs.environment }}
        REVIEW_STATE: ${{ inputs.state }}
        REVIEW_PLAN: ${{ inputs.plan }}
        REVIEW_TOKEN: ${{ inputs.github-token }}
        REVIEW_AUTHOR: ${{ inputs.comment-author }}
        REVIEW_PULL_REQUEST: ${{ inputs.pull-request }}
      run: node "$GITHUB_ACTION_PATH/dist/action.js"

    - name: Fail without a review, or with a blocked plan
      shell: bash
      env:
        REVIEW_EXIT_CODE: ${{ steps.plan.outputs.exit-code }}
        REVIEW_PLAN: ${{ inputs.plan }}
      run: |
        if [ -n "$REVIEW_PLAN" ] && [ "$REVIEW_EXIT_CODE" -eq 2 ]; then
          echo "::error::The apply would do something that its plan does not show. The job summary says what."
          exit 1
        fi
        if [ "$REVIEW_EXIT_CODE" -eq 1 ]; then
          echo "::error::tfmend could not make its review. The cause and the next step are in the log above."
          exit 1
        fi
