import * as vscode from "vscode";
import { ExpansionView } from "./expansion";
import { NewLines } from "./newLines";
import { adoptRacketFiles } from "./racket";
import { pathSetting, Server } from "./server";
import { restructure } from "./structure";
import { WhyView } from "./why";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(context));
  const chains = new WhyView();
  const expansions = new ExpansionView();
  context.subscriptions.push(
    vscode.commands.registerCommand("schemeflow.restart", () => server.restart()),
    editorCommand("schemeflow.why", (editor) => chains.explain(server, editor)),
    editorCommand("schemeflow.expandMacro", (editor) => expansions.expand(server, editor)),
    editorCommand("schemeflow.slurp", (editor) => restructure(server, editor, "slurp")),
    editorCommand("schemeflow.barf", (editor) => restructure(server, editor, "barf")),
    editorCommand("schemeflow.raise", (editor) => restructure(server, editor, "raise")),
    new NewLines(),
    adoptRacketFiles(),
    vscode.window.registerTreeDataProvider(WhyView.id, chains),
    vscode.workspace.registerTextDocumentContentProvider(ExpansionView.uri.scheme, expansions),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration(pathSetting)) {
        await server.restart();
      } else if (change.affectsConfiguration("schemeflow")) {
        await server.sendSettings();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}

function editorCommand(name: string, run: (editor: vscode.TextEditor) => Promise<void>): vscode.Disposable {
  return vscode.commands.registerCommand(name, () => {
    const editor = vscode.window.activeTextEditor;
    return editor && run(editor);
  });
}
