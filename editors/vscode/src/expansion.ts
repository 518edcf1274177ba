// "Expand macro": the expansion in a read-only document beside the source.

import * as vscode from "vscode";
import * as protocol from "./protocol";
import { Server } from "./server";

export class ExpansionView implements vscode.TextDocumentContentProvider {
  static readonly uri = vscode.Uri.parse("schemeflow-expansion:expansion.scm");
  private readonly changed = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changed.event;
  private text = "";

  provideTextDocumentContent(): string {
    return this.text;
  }

  async expand(server: Server, editor: vscode.TextEditor): Promise<void> {
    const result = await server.askAtCursor(protocol.expandMacro, editor, {});
    if (!result) {
      void vscode.window.showInformationMessage("The cursor is not in a macro use.");
      return;
    }
    this.text = result.expansion;
    this.changed.fire(ExpansionView.uri);
    await vscode.window.showTextDocument(ExpansionView.uri, {
      viewColumn: vscode.ViewColumn.Beside,
      preserveFocus: true,
    });
  }
}
