interface:
  display_name: Tandem adversarial review
  short_description: Have another agent attack a change's approach
policy:
  allow_implicit_invocation: true
