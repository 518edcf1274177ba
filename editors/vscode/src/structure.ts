// Slurp, barf and raise. The server has the tree, so it works out the edits.

import * as vscode from "vscode";
import * as protocol from "./protocol";
import { Server } from "./server";

export async function restructure(server: Server, editor: vscode.TextEditor, move: protocol.Move): Promise<void> {
  const version = editor.document.version;
  const result = await server.askAtCursor(protocol.restructure, editor, { move });
  if (!result) {
    vscode.window.setStatusBarMessage(`There is nothing to ${move} here.`, 3000);
    return;
  }
  if (editor.document.version !== version) {
    return;
  }
  const isApplied = await editor.edit((builder) => {
    for (const { range, newText } of result.edits) {
      const { start, end } = range;
      builder.replace(new vscode.Range(start.line, start.character, end.line, end.character), newText);
    }
  });
  if (isApplied) {
    const cursor = new vscode.Position(result.cursor.line, result.cursor.character);
    editor.selection = new vscode.Selection(cursor, cursor);
  }
}
