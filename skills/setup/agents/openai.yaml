interface:
  display_name: Tandem setup
  short_description: Check the workers, or switch the review gate
policy:
  allow_implicit_invocation: false
