interface:
  display_name: Tandem batch
  short_description: Run a workflow of tasks on other agents
policy:
  allow_implicit_invocation: false
