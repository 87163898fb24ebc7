// The commands that run tdes on the open model.

import * as path from "node:path";
import * as vscode from "vscode";

import { type Outcome, run } from "./compiler";
import { graphPage } from "./graphPage";
import { program, reportMissingProgram } from "./settings";

const FAILURES: Partial<Record<number, string>> = {
  1: "The model has errors.",
  3: "No supervisor exists.",
  4: "A limit was reached.",
};

export function registerCommands(output: vscode.OutputChannel): vscode.Disposable[] {
  const panels = new Map<string, vscode.WebviewPanel>();

  async function synthesise(document: vscode.TextDocument): Promise<void> {
    const outcome = await runOn(document, "synth", [], output);
    if (outcome) {
      output.append(outcome.stdout);
      output.show(true);
    }
  }

  /** Each kind of view of a model has one panel, beside the model. */
  function show(document: vscode.TextDocument, what: string, page: string, options: vscode.WebviewOptions = {}): void {
    const key = `${what} ${document.uri.toString()}`;
    let panel = panels.get(key);
    if (!panel) {
      const title = `${what} of ${path.basename(document.fileName)}`;
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      // A page that runs a script would lose its run whenever its tab is hidden.
      const kept = { ...options, localResourceRoots: [], retainContextWhenHidden: options.enableScripts };
      panel = vscode.window.createWebviewPanel("tdes.graph", title, place, kept);
      panel.onDidDispose(() => panels.delete(key));
      panels.set(key, panel);
    }
    panel.webview.html = page;
    panel.reveal(undefined, true);
  }

  async function draw(document: vscode.TextDocument, what: string, command: string, flag: string): Promise<void> {
    const outcome = await runOn(document, command, [flag, "--emit", "svg"], output);
    if (outcome) {
      show(document, what, graphPage(outcome.stdout));
    }
  }

  async function view(document: vscode.TextDocument): Promise<void> {
    const outcome = await runOn(document, "synth", ["--emit", "html"], output);
    if (outcome) {
      show(document, "Run", outcome.stdout, { enableScripts: true });
    }
  }

  return [
    onModel("tdes.synthesise", synthesise),
    onModel("tdes.view", view),
    onModel("tdes.showSupervisor", (document) => draw(document, "Supervisor", "synth", "--minimize")),
    onModel("tdes.showPlant", (document) => draw(document, "Plant", "lower", "--activities")),
  ];
}

/** A button in an editor's title passes that editor's file; the palette passes nothing. */
function onModel(name: string, action: (document: vscode.TextDocument) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(name, async (uri?: vscode.Uri) => {
    const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
    if (document?.languageId === "tdes") {
      await action(document);
    } else {
      void vscode.window.showErrorMessage("Open a .tdes model first.");
    }
  });
}

/** The outcome of a run that succeeded. Any other has been reported when this returns. */
async function runOn(
  document: vscode.TextDocument,
  command: string,
  flags: string[],
  output: vscode.OutputChannel,
): Promise<Outcome | undefined> {
  const onDisk = document.uri.scheme === "file";
  if (onDisk && !(await saveModels())) {
    void vscode.window.showErrorMessage("A model could not be saved, so tdes was not run.");
    return undefined;
  }
  const args = [command, onDisk ? document.fileName : "-", ...flags];
  const directory = onDisk ? path.dirname(document.fileName) : vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  output.clear();
  output.appendLine(`tdes ${args.join(" ")}`);

  let outcome: Outcome;
  try {
    const progress = { location: vscode.ProgressLocation.Notification, title: `tdes ${command}`, cancellable: true };
    outcome = await vscode.window.withProgress(progress, (_, token) => {
      const abort = new AbortController();
      token.onCancellationRequested(() => {
        abort.abort();
      });
      const input = onDisk ? "" : document.getText();
      return run({ program: program(), args, directory, input, signal: abort.signal });
    });
  } catch (cause) {
    void reportMissingProgram(cause);
    return undefined;
  }

  output.append(outcome.stderr);
  if (outcome.status === 0) {
    return outcome;
  }
  if (outcome.status === null) {
    output.appendLine("Stopped.");
  } else {
    output.append(outcome.stdout);
    output.show(true);
    void vscode.window.showErrorMessage(`${FAILURES[outcome.status] ?? "tdes failed."} The output panel says why.`);
  }
  return undefined;
}

/** The program reads from disk, and any open model may be included by the one that runs. */
async function saveModels(): Promise<boolean> {
  const unsaved = vscode.workspace.textDocuments.filter(
    (document) => document.languageId === "tdes" && document.isDirty && document.uri.scheme === "file",
  );
  return (await Promise.all(unsaved.map((document) => document.save()))).every(Boolean);
}
