interface:
  display_name: Tandem result
  short_description: Show the result of a Tandem job
policy:
  allow_implicit_invocation: false
