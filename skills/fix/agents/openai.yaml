interface:
  display_name: Tandem fix
  short_description: Fix a review's findings
policy:
  allow_implicit_invocation: false
