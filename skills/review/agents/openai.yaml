interface:
  display_name: Tandem review
  short_description: Have another agent review a change
policy:
  allow_implicit_invocation: true
