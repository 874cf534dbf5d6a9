# tandem batch examples/plan-implement-review-fix.yaml "what to build"
tasks:
  - id: plan
    command: ask
    with: claude
    prompt: Plan the smallest change that reaches the goal. Name the files to touch and the tests to add.

  - id: implement
    command: rescue
    with: codex
    needs: [plan]
    prompt: Carry out the plan. If the code shows that a step is wrong, do what is right and say so.

  - id: review
    command: review
    with: claude
    scope: working-tree
    needs: [implement]

  - id: fix
    command: rescue
    from: implement
    needs: [review]
    prompt: Fix the review's findings that are real, and say why the others are not. If there are none, change nothing.
