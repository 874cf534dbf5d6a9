interface:
  display_name: Tandem cancel
  short_description: Stop a Tandem job and its processes
policy:
  allow_implicit_invocation: false
