export { approveInCodex, host, installPlugin, PLUGIN_URL, publish } from "../../scripts/lab/install.ts";

export const mention = (name, skill) => `${name === "codex" ? "$" : "/"}tandem:${skill}`;

/** One turn of a real host, without its terminal interface. */
export function turn(lab, name, prompt, flags = []) {
  const command =
    name === "codex"
      ? [
          "codex",
          "exec",
          "--dangerously-bypass-hook-trust",
          ...(flags.includes("-s") ? [] : ["-s", "workspace-write"]),
          ...flags,
          "--",
          prompt,
        ]
      : ["claude", "-p", prompt, "--permission-mode", "acceptEdits", ...flags];
  return lab.run(command);
}

/** A host's model that makes one tool call and then repeats what it returned. Other requests go to the worker's script. */
export function relay(name, call, workerScript) {
  return (request) => {
    if (request.agent !== name) return workerScript(request);
    return request.outputs.length === 0
      ? typeof call === "function"
        ? call(request)
        : call
      : { text: `RELAYED ${request.outputs[0]}` };
  };
}

/** Calls the tool that the skill names, as it reached the host's model. */
export const asSkillSays = (input) => (request) => ({
  tandem: /Call the tool `mcp__tandem__(\w+)`/.exec(request.text)?.[1] ?? "no skill arrived",
  input,
});
