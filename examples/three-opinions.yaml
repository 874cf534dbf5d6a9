# tandem batch examples/three-opinions.yaml "the question"
tasks:
  - { id: codex, command: ask, with: codex, prompt: Answer the question in the goal. }
  - { id: claude, command: ask, with: claude, prompt: Answer the question in the goal. }
  - { id: gemini, command: ask, with: gemini, prompt: Answer the question in the goal. }

  - id: compare
    command: ask
    needs: [codex, claude, gemini]
    prompt: >-
      Compare the three answers. Say where they agree. Where they differ, check the code and say which is right.
      Agreement is not proof.
