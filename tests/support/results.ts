import { FINDING } from "./index.ts";

/** A grounded finding, as a job's result holds it. */
export const finding = (more = {}) => ({
  ...FINDING,
  id: "1",
  grounding: "exact",
  side: "new",
  source: ["  return total(items) / items.length;"],
  surroundings: null,
  found_by: ["codex"],
  also: [],
  verification: null,
  status: "new",
  proof: null,
  ...more,
});

export const reviewResult = (findings, more = {}) => ({
  verdict: findings.length > 0 ? "findings" : "clean",
  summary: "Do not ship it.",
  target: "uncommitted changes",
  findings: findings.map((one, index) => ({ ...one, id: String(index + 1) })),
  coverage: [{ file: "cart.js", status: "reviewed", reason: null }],
  refuted: [],
  dismissed: 0,
  hidden: [],
  declined: [],
  secrets: [],
  changed_since: [],
  pull_request: null,
  ...more,
});

export const jobWith = (kind, result, more = {}) => ({
  id: `${kind}-k3f9x2`,
  kind,
  state: "completed",
  error: null,
  workspace: "/shop",
  worker: "codex",
  created_at: "2026-01-01T00:00:00Z",
  ended_at: "2026-01-01T00:00:48Z",
  activity: null,
  waiting: null,
  notes: [],
  runs: [{ worker: "codex", agent: "reviewer", model: null }],
  result,
  ...more,
});
