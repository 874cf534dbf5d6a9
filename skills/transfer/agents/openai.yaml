interface:
  display_name: Tandem transfer
  short_description: Carry this conversation into the other agent
policy:
  allow_implicit_invocation: false
