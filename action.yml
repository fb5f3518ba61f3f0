name: tfmend review
description: Plans the state repair for a provider upgrade, and keeps its review in one comment on the pull request.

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
  arguments:
    description: More arguments for `tfmend plan`, separated by spaces or line breaks.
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
    description: That of `tfmend plan`. 0 is a complete repair, and 2 means that something needs you.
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

    - name: Plan the repair
      id: plan
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        REVIEW_ENVIRONMENT: ${{ inputs.environment }}
        REVIEW_STATE: ${{ inputs.state }}
        REVIEW_ARGUMENTS: ${{ inputs.arguments }}
      # A failure is only recorded here, so that the comment can say so before the job ends.
      run: |
        tfmend() { node "$GITHUB_ACTION_PATH/bin/tfmend.js" "$@" ${REVIEW_ENVIRONMENT:+--env "$REVIEW_ENVIRONMENT"}; }
        read -r -d '' -a arguments <<<"$REVIEW_ARGUMENTS" || true
        folder=$(mktemp -d "$RUNNER_TEMP/tfmend-repair.XXXXXX")

        code=0
        if [ -z "$REVIEW_STATE" ]; then tfmend pull || code=1; fi
        if [ "$code" -eq 0 ]; then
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
        REVIEW_TOKEN: ${{ inputs.github-token }}
        REVIEW_AUTHOR: ${{ inputs.comment-author }}
        REVIEW_PULL_REQUEST: ${{ inputs.pull-request }}
      run: node "$GITHUB_ACTION_PATH/dist/action.js"

    - name: Fail without a review
      shell: bash
      env:
        REVIEW_EXIT_CODE: ${{ steps.plan.outputs.exit-code }}
      run: |
        if [ "$REVIEW_EXIT_CODE" -eq 1 ]; then
          echo "::error::tfmend could not plan the repair. The cause and the next step are in the log above."
          exit 1
        fi
