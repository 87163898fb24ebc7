import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { registerCommands } from "./commands";
import { analysisSeconds, program, reportMissingProgram } from "./settings";

let client: LanguageClient | undefined;
/** Restarts wait for each other, so that two servers never run at once. */
let restarts: Promise<void> = Promise.resolve();

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const output = vscode.window.createOutputChannel("tdes");
  const log = vscode.window.createOutputChannel("tdes language server", { log: true });
  const restart = (): Promise<void> => (restarts = restarts.then(stopServer).then(() => startServer(log)));
  context.subscriptions.push(
    output,
    log,
    ...registerCommands(output),
    vscode.commands.registerCommand("tdes.restartServer", restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("tdes")) {
        await restart();
      }
    }),
  );
  await restart();
}

export function deactivate(): Promise<void> {
  return restarts.then(stopServer);
}

async function startServer(log: vscode.LogOutputChannel): Promise<void> {
  const starting = new LanguageClient(
    "tdes",
    "tdes",
    { command: program(), args: ["lsp"] },
    {
      documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "tdes" })),
      initializationOptions: { analysisSeconds: analysisSeconds() },
      outputChannel: log,
    },
  );
  try {
    await starting.start();
    client = starting;
  } catch (cause) {
    void reportMissingProgram(cause);
  }
}

async function stopServer(): Promise<void> {
  const running = client;
  client = undefined;
  // A server that has already died cannot be asked to stop, and need not be.
  await running?.dispose().catch(() => undefined);
}
