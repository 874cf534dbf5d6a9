interface:
  display_name: Tandem rescue
  short_description: Hand a task to another agent
policy:
  allow_implicit_invocation: true
