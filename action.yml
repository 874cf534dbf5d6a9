name: Tandem review
description: Reviews a pull request with Claude Code or Codex, and posts the findings as one review.
inputs:
  with:
    description: The worker, or several with commas between them. Its CLI must be installed. The default is Tandem's choice.
  model:
    description: The worker's model.
  pr:
    description: The pull request's number or URL.
    default: ${{ github.event.pull_request.html_url }}
  fail-on:
    description: Fail the step for a finding of this severity or above (critical, high, medium or low).
  prove:
    description: Try to reproduce findings with a test, in a sandbox.
    default: "false"
  post:
    description: Post the review. The token needs `pull-requests` set to write.
    default: "true"
  token:
    description: The token for gh.
    default: ${{ github.token }}
outputs:
  json:
    description: The path of the job as JSON.
    value: ${{ steps.review.outputs.json }}
  sarif:
    description: The path of the findings as SARIF. Empty if the review has no result.
    value: ${{ steps.review.outputs.sarif }}
runs:
  using: composite
  steps:
    - id: review
      shell: bash
      # An expression inside the script would become part of its code.
      env:
        INPUT_WITH: ${{ inputs.with }}
        INPUT_MODEL: ${{ inputs.model }}
        INPUT_PR: ${{ inputs.pr }}
        INPUT_FAIL_ON: ${{ inputs.fail-on }}
        INPUT_PROVE: ${{ inputs.prove }}
        INPUT_POST: ${{ inputs.post }}
        GH_TOKEN: ${{ inputs.token }}
        GH_ENTERPRISE_TOKEN: ${{ inputs.token }}
      run: |
        tandem() { node "$GITHUB_ACTION_PATH/dist/tandem.mjs" "$@"; }
        fail() { echo "::error::$1"; exit 2; }

        [ -n "$INPUT_PR" ] || fail "This event has no pull request. Name one with the input pr."
        for switch in "$INPUT_PROVE" "$INPUT_POST"; do
          [[ "$switch" =~ ^(true|false)$ ]] || fail "The inputs prove and post take true or false."
        done
        flags=("--pr=$INPUT_PR")
        [ -z "$INPUT_WITH" ] || flags+=("--with=$INPUT_WITH")
        [ -z "$INPUT_MODEL" ] || flags+=("--model=$INPUT_MODEL")
        [ -z "$INPUT_FAIL_ON" ] || flags+=("--fail-on=$INPUT_FAIL_ON")
        [ "$INPUT_PROVE" = false ] || flags+=(--prove)

        # The runner obeys lines that start with ::, and a model's text could hold some.
        resume=$(node -p 'crypto.randomUUID()')
        echo "::stop-commands::$resume"
        trap 'echo "::$resume::"' EXIT

        # The review needs the commit where the branch parted.
        if [ "$(git rev-parse --is-shallow-repository)" = true ]; then
          git -c 'credential.helper=!gh auth git-credential' fetch --quiet --no-tags --unshallow
        fi

        folder=$(mktemp -d "$RUNNER_TEMP/tandem.XXXXXX")
        status=0
        tandem review "${flags[@]}" --json > "$folder/review.json" || status=$?
        echo "json=$folder/review.json" >> "$GITHUB_OUTPUT"
        job=$(node -p 'const { id, result, error } = JSON.parse(fs.readFileSync(0, "utf8"));
          if (!result) console.error(error?.message ?? "The review has no result.");
          result ? id : ""' < "$folder/review.json")
        [ -n "$job" ] || exit "$status"

        # These two exit as the review did.
        tandem result "$job" || true
        tandem result "$job" --format sarif > "$folder/review.sarif" || true
        echo "sarif=$folder/review.sarif" >> "$GITHUB_OUTPUT"
        [ "$INPUT_POST" = false ] || tandem post "$job"
        exit "$status"
