// Runs the tdes program.

import { spawn } from "node:child_process";

export interface Outcome {
  /** null where the run was cancelled or killed. */
  status: number | null;
  stdout: string;
  stderr: string;
}

export interface Invocation {
  program: string;
  args: string[];
  directory: string | undefined;
  input: string;
  signal: AbortSignal;
}

/** Rejects only where the program cannot be started. */
export function run({ program, args, directory, input, signal }: Invocation): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd: directory, signal });
    let stdout = "";
    let stderr = "";
    child.stdout.setEncoding("utf8").on("data", (text: string) => (stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text: string) => (stderr += text));
    child.on("error", (error) => {
      if (!signal.aborted) {
        reject(error);
      }
    });
    child.on("close", (status) => {
      resolve({ status: signal.aborted ? null : status, stdout, stderr });
    });
    // A program that ends before it has read its input says why through its status.
    child.stdin.on("error", () => undefined).end(input);
  });
}
