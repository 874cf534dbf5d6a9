interface:
  display_name: Tandem ask
  short_description: Ask another agent for a second opinion
policy:
  allow_implicit_invocation: true
