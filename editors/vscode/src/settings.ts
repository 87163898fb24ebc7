import * as vscode from "vscode";

export function program(): string {
  return vscode.workspace.getConfiguration("tdes").get<string>("path") || "tdes";
}

export function analysisSeconds(): number | undefined {
  return vscode.workspace.getConfiguration("tdes").get<number>("analysisSeconds");
}

/** Says that the program did not start, and offers the setting that names it. */
export async function reportMissingProgram(cause: unknown): Promise<void> {
  const reason = cause instanceof Error ? cause.message : String(cause);
  const message = `Cannot run "${program()}" (${reason}). Install tdes, or give its path in the setting tdes.path.`;
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "tdes.path");
  }
}
