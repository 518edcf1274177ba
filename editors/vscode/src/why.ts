// "Why does this get here?": the steps of each chain in a list, each shown in the editor as it is selected.

import * as path from "node:path";
import * as vscode from "vscode";
import * as protocol from "./protocol";
import { Server } from "./server";

interface Item extends vscode.QuickPickItem {
  location?: vscode.Location;
}

export async function explainFlow(server: Server, editor: vscode.TextEditor): Promise<void> {
  const chains = await server.askAtCursor(protocol.why, editor);
  if (!chains?.length) {
    void vscode.window.showInformationMessage("No value is known to flow here.");
    return;
  }
  const origin = new vscode.Location(editor.document.uri, editor.selection);
  const chosen = await vscode.window.showQuickPick(chains.flatMap(itemsOf), {
    title: "Why does this get here?",
    placeHolder: "Move through the steps to see each one; Enter stays there",
    matchOnDescription: true,
    onDidSelectItem: (item: Item) => item.location && show(item.location, { preserveFocus: true }),
  });
  await show(chosen?.location ?? origin, { preserveFocus: false });
}

function itemsOf(chain: protocol.Chain): Item[] {
  const steps = chain.steps.map(({ location, message }): Item => {
    const uri = vscode.Uri.parse(location.uri);
    const { start, end } = location.range;
    return {
      label: withoutIcons(message),
      description: withoutIcons(`${path.basename(uri.path)}:${String(start.line + 1)}`),
      location: new vscode.Location(uri, new vscode.Range(start.line, start.character, end.line, end.character)),
    };
  });
  return [{ label: withoutIcons(chain.subject), kind: vscode.QuickPickItemKind.Separator }, ...steps];
}

/** A list would draw `$(name)` in the user's text as an icon. */
function withoutIcons(text: string): string {
  return text.replace(/\$\([\w~-]+\)/g, "\\$&");
}

function show(location: vscode.Location, options: { preserveFocus: boolean }): Thenable<unknown> {
  return vscode.window.showTextDocument(location.uri, { ...options, selection: location.range, preview: true });
}
