import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { reflogOf } from "../../changes/head-moves.ts";
import type { Caller } from "../../contract/request.ts";
import { findRepository, type Git, type Repository } from "../../git/repository.ts";
import { privateStore, snapshotWorkingTree } from "../../git/snapshot.ts";
import { attempt } from "../../system/errors.ts";
import { sessionPath } from "../../system/files/paths.ts";
import { readRecord, remove, writeRecord } from "../../system/files/storage.ts";
import { decide, type GateDecision } from "./decision.ts";
import { historySince, leftBranches, type Start } from "./head-history.ts";
import { baseOfOwnWork, type End, holdsChange } from "./own-work.ts";
import { isGateOn } from "./switch.ts";

interface Turn extends Start {
  /** The worktree in which it began. */
  root: string;
  blocks: number;
  /** True from its prompt until it first tries to end. */
  isOpen?: boolean;
  /** The snapshots that were last blocked, and what to tell the user if they stay as they are. */
  blocked?: { trees: string; note: string };
}

type Standing = Turn & { tree: string };

interface Place extends End {
  store: Git;
  start: Start;
  /** The worktree's snapshot. */
  checkedOut: string;
}

/** The hook files allow 15 minutes, and a cancel needs some of that. */
const MAX_WAIT_MS = 14 * 60_000;

export async function beginTurn(caller: Caller): Promise<void> {
  const repository = await gatedRepository(caller);
  // A message in the middle of a turn, or after an interrupted one, must not excuse the edits so far.
  const turn = readTurn(caller);
  if (turn?.isOpen && repository && (await worktreeOf(turn, repository))) return;
  remove(folderOf(caller));
  if (repository) saveTurn(caller, { ...(await turnFromHere(repository, caller)), isOpen: true });
}

export async function endTurn(caller: Caller, signal: AbortSignal): Promise<GateDecision> {
  const repository = await gatedRepository(caller);
  if (!repository) return {};
  const turn = readTurn(caller);
  const next = await turnFromHere(repository, caller);
  let isBlocked = false;
  try {
    const decision = await decideTurn(caller, repository, turn, next, signal);
    isBlocked = decision.block !== undefined;
    return decision;
  } finally {
    // A turn can start without a prompt, as on a notice, and then starts from here. An interrupted one is not excused.
    if (!isBlocked && !signal.aborted) saveTurn(caller, next);
  }
}

async function decideTurn(
  caller: Caller,
  repository: Repository,
  turn: Turn | undefined,
  next: Standing,
  signal: AbortSignal,
): Promise<GateDecision> {
  const origin = turn && (await worktreeOf(turn, repository));
  if (!turn || !origin) {
    return { note: "Tandem's review gate did not see this turn start, so it reviews from the next one on." };
  }

  // A turn that has moved to another worktree may have worked in both.
  const ends = await endsIn(repository, turn.root === repository.root ? turn : { at: turn.at }, next, caller);
  if (origin.root !== repository.root)
    ends.push(...(await endsIn(origin, turn, await turnFromHere(origin, caller), caller)));
  const trees = ends.map(({ tree }) => tree).join();
  if (turn.blocked?.trees === trees) return { note: turn.blocked.note };

  const deadline = Date.now() + MAX_WAIT_MS;
  const notes: string[] = [];
  for (const end of ends) {
    const { store, start, branch, checkedOut } = end;
    const base = await baseOfOwnWork(store, start, end, folderOf(caller));
    if (!base || (branch && (await holdsChange(store, [base, end.tree], checkedOut)))) continue;
    const since = { tree: base, objects: join(folderOf(caller), "objects"), branch };
    const {
      block,
      note,
      ifUnchanged = "",
    } = await decide({ caller, cwd: store.root, since }, turn.blocks, deadline, signal);
    if (note) notes.push(note);
    if (!block) continue;
    saveTurn(caller, { ...turn, blocks: turn.blocks + 1, isOpen: false, blocked: { trees, note: ifUnchanged } });
    return { block };
  }
  return { note: [...new Set(notes)].join("\n") };
}

/** Where the turn's work in one worktree may be: in its files, and on the branches that it has left. */
async function endsIn(repository: Repository, start: Start, now: Standing, caller: Caller): Promise<Place[]> {
  const store = storeOf(repository, caller);
  const history = start.mark && start.mark === now.mark ? [] : await historySince(store, start);
  const common = { store, start, checkedOut: now.tree };
  const left = (await leftBranches(store, history)).map(({ history, ...branch }) => ({
    ...common,
    tree: branch.commit,
    history,
    branch,
  }));
  return [{ ...common, tree: now.tree, history }, ...left];
}

async function gatedRepository({ workspace }: Caller): Promise<Repository | undefined> {
  const repository = await findRepository(workspace);
  return repository && isGateOn(repository) ? repository : undefined;
}

async function turnFromHere(repository: Repository, caller: Caller): Promise<Standing> {
  const at = Date.now();
  const [{ tree }, [mark]] = await Promise.all([
    snapshotWorkingTree(repository, storeOf(repository, caller)),
    reflogOf(repository, 1),
  ]);
  return { root: repository.root, tree, at, mark, blocks: 0 };
}

/** It goes on borrowing from the submodules that earlier snapshots of the turn took in. */
function storeOf(repository: Repository, caller: Caller): Git {
  const borrowed = attempt(() => readFileSync(join(folderOf(caller), "objects", "info", "alternates"), "utf8")) ?? "";
  return privateStore(repository, folderOf(caller), ...new Set(borrowed.split("\n").filter(Boolean)));
}

/** The worktree in which a turn began, if that belongs to the same repository. This one, if it has been removed. */
async function worktreeOf({ root }: Turn, repository: Repository): Promise<Repository | undefined> {
  const found = root === repository.root || !existsSync(root) ? repository : await findRepository(root);
  return found?.commonDir === repository.commonDir ? found : undefined;
}

function readTurn(caller: Caller): Turn | undefined {
  return attempt(() => readRecord<Turn>(join(folderOf(caller), "turn.json")));
}

function saveTurn(caller: Caller, turn: Turn): void {
  writeRecord(join(folderOf(caller), "turn.json"), turn);
}

function folderOf({ session }: Caller): string {
  return sessionPath(session ?? "unknown", "gate");
}
