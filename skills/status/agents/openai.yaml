interface:
  display_name: Tandem status
  short_description: List Tandem's jobs and their progress
policy:
  allow_implicit_invocation: false
