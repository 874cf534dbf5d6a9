/** Why a job failed. These names are part of the public JSON. */
export type FailureKind =
  | "not_installed"
  | "auth"
  | "quota"
  | "network"
  | "model"
  | "too_large"
  | "sandbox"
  | "bad_output"
  | "check_failed"
  | "timeout"
  | "crashed"
  | "worker";

/** `usage` and `refused` turn a request down before it becomes a job. */
export type ErrorKind = FailureKind | "usage" | "refused" | "cancelled";

export interface Failure {
  kind: ErrorKind;
  message: string;
}

/** An error whose message is written for the user: the cause, then the next step. */
export class TandemError extends Error implements Failure {
  readonly kind: ErrorKind;

  constructor(kind: ErrorKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

export function usage(message: string): TandemError {
  return new TandemError("usage", message);
}

export function refusal(message: string): TandemError {
  return new TandemError("refused", message);
}

export function failureOf(error: unknown): Failure {
  if (error instanceof TandemError) return { kind: error.kind, message: error.message };
  return { kind: "crashed", message: `Tandem could not go on: ${messageOf(error)}` };
}

export function exitCodeOf({ kind }: Failure): number {
  return { usage: 2, timeout: 124, cancelled: 130 }[kind as string] ?? 3;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}

/** For work whose failure changes nothing for the caller, such as clean-up or a look at a file that may be gone. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
