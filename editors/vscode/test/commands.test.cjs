// The commands, with a stand-in for VS Code and the real tdes of a debug build.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const Module = require("node:module");
const os = require("node:os");
const path = require("node:path");
const process = require("node:process");
const { Buffer } = require("node:buffer");
const { after, beforeEach, test } = require("node:test");

const TDES = process.env.TDES ?? path.join(__dirname, "../../../target/debug/tdes");
const MODEL = "event go in [1, 2];\nplant P { activity A initial marked { go -> B; } activity B { go -> A; } }\n";
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "tdes models "));
const commands = new Map();
let seen;

const vscode = {
  ProgressLocation: {},
  ViewColumn: { Beside: -2 },
  commands: { registerCommand: (name, action) => commands.set(name, action) },
  workspace: { getConfiguration: () => ({ get: () => seen.program }) },
  window: {
    showErrorMessage: async (message) => void seen.errors.push(message),
    withProgress: (_, task) => task({}, { onCancellationRequested: (cancel) => seen.cancels && cancel() }),
    createWebviewPanel: (_, title, place, options) => {
      seen.panels.push({ title, place, options, webview: {}, onDidDispose() {}, reveal() {} });
      return seen.panels.at(-1);
    },
  },
};
const load = Module._load;
Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest));
require("../dist/commands.js").registerCommands({
  clear: () => (seen.output = ""),
  append: (text) => (seen.output += text),
  appendLine: (text) => (seen.output += `${text}\n`),
  show() {},
});

/** Opens a document that has not been saved yet. */
function open(text, scheme = "file") {
  const fileName = path.join(folder, "model.tdes");
  fs.rmSync(fileName, { force: true });
  const save = async () => (fs.writeFileSync(fileName, text), true);
  const document = { uri: { scheme }, fileName, languageId: "tdes", isDirty: true, getText: () => text, save };
  vscode.window.activeTextEditor = { document };
  vscode.workspace.textDocuments = [document];
}

beforeEach(() => (seen = { program: TDES, errors: [], panels: [] }));
after(() => fs.rmSync(folder, { recursive: true }));

test("the manifest's commands on a model are the registered ones", () => {
  const offered = require("../package.json").contributes.menus.commandPalette.map((entry) => entry.command);
  assert.deepEqual([...commands.keys()], offered);
});

for (const scheme of ["file", "untitled"]) {
  test(`synthesis of an unsaved ${scheme} document prints the summary`, async () => {
    open(MODEL, scheme);
    await commands.get("tdes.synthesise")();
    assert.deepEqual(seen.errors, []);
    assert.match(seen.output, /states/);
  });
}

for (const command of ["tdes.showSupervisor", "tdes.showPlant"]) {
  test(`${command} draws into one panel, however often it runs`, async () => {
    open(MODEL);
    await commands.get(command)();
    await commands.get(command)();
    assert.equal(seen.panels.length, 1);
    assert.ok(!seen.panels[0].options.enableScripts);
    const svg = Buffer.from(/base64,([^"]*)/.exec(seen.panels[0].webview.html)[1], "base64").toString();
    assert.match(svg, /<svg[^]*\bgo\b/);
  });
}

test("tdes.view shows the page beside the model, and renews it in place", async () => {
  open(MODEL);
  await commands.get("tdes.view")();
  open(MODEL.replaceAll("go", "leap"));
  await commands.get("tdes.view")();
  assert.equal(seen.panels.length, 1);
  const [{ place, options, webview }] = seen.panels;
  assert.equal(place.viewColumn, vscode.ViewColumn.Beside);
  assert.deepEqual(options, { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] });
  assert.match(webview.html, /^<!DOCTYPE html>[^]*"name":"leap"/);
});

test("an impossible model is reported, and nothing is drawn", async () => {
  open(`${MODEL}require never P.B;`);
  await commands.get("tdes.showSupervisor")();
  assert.match(seen.errors[0], /No supervisor exists/);
  assert.deepEqual(seen.panels, []);
});

test("a cancelled run is no error", async () => {
  open(MODEL);
  seen.cancels = true;
  await commands.get("tdes.synthesise")();
  assert.deepEqual(seen.errors, []);
  assert.match(seen.output, /Stopped/);
});

test("a missing program points to the setting", async () => {
  open(MODEL);
  seen.program = path.join(folder, "absent");
  await commands.get("tdes.synthesise")();
  assert.match(seen.errors[0], /tdes\.path/);
});
