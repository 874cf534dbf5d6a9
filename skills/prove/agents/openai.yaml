interface:
  display_name: Tandem prove
  short_description: Reproduce findings with tests
policy:
  allow_implicit_invocation: false
