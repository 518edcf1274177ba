// Indenting the lines that format-on-type has missed.
//
// VS Code drops the answer for a new line if a key comes before it does. Such lines are asked about
// again at the next pause in typing.

import * as vscode from "vscode";

const pauseMilliseconds = 80;

interface Lines {
  document: vscode.TextDocument;
  first: number;
  last: number;
}

export class NewLines implements vscode.Disposable {
  /** Lines that were started by Enter one after another, and may not be in their columns yet. */
  private pending: Lines | undefined;
  private timer: NodeJS.Timeout | undefined;
  private isEditing = false;
  private readonly listener = vscode.workspace.onDidChangeTextDocument(this.follow.bind(this));

  dispose(): void {
    clearTimeout(this.timer);
    this.listener.dispose();
  }

  private follow({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    const [change, ...others] = contentChanges;
    if (!change || document.languageId !== "scheme" || (this.isEditing && isIndentation(document, change))) {
      return;
    }
    const wanted = vscode.workspace.getConfiguration("editor", document).get<boolean>("formatOnType");
    // An undo is no typing, and after several changes at once the lines may be anywhere.
    const isTyping = wanted === true && reason === undefined && others.every((other) => isIndentation(document, other));
    this.pending = isTyping ? this.after(document, change) : undefined;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.catchUp(), pauseMilliseconds);
  }

  private after(document: vscode.TextDocument, change: vscode.TextDocumentContentChangeEvent): Lines | undefined {
    const line = change.range.start.line;
    const pending = this.pending?.document === document && this.pending.last === line ? this.pending : undefined;
    if (!change.range.isSingleLine) {
      return undefined;
    }
    if (/^\r?\n[ \t]*$/.test(change.text)) {
      return { document, first: pending?.first ?? line + 1, last: line + 1 };
    }
    // Once the one new line has been indented, by the server or by hand, it stays as it is.
    const isDone = pending?.first === line && isIndentation(document, change);
    return isDone || change.text.includes("\n") ? undefined : pending;
  }

  /** Each line depends on those above it, so they are done in turn. A key in between ends this. */
  private async catchUp(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    while (this.pending && editor?.document === this.pending.document) {
      const { document, first } = this.pending;
      const version = document.version;
      const edits = await vscode.commands.executeCommand<vscode.TextEdit[] | undefined>(
        "vscode.executeFormatOnTypeProvider",
        document.uri,
        new vscode.Position(first, 0),
        "\n",
        editor.options,
      );
      if (document.version !== version || !(await this.apply(editor, edits ?? []))) {
        return;
      }
      this.advancePast(first);
    }
  }

  private advancePast(line: number): void {
    if (this.pending?.first === line) {
      this.pending = line < this.pending.last ? { ...this.pending, first: line + 1 } : undefined;
    }
  }

  private async apply(editor: vscode.TextEditor, edits: vscode.TextEdit[]): Promise<boolean> {
    this.isEditing = true;
    try {
      return await editor.edit(
        (builder) => {
          for (const { range, newText } of edits) {
            // A cursor moves with inserted text, where it would select a replacement.
            builder.delete(range);
            builder.insert(range.end, newText);
          }
        },
        { undoStopBefore: false, undoStopAfter: false },
      );
    } finally {
      this.isEditing = false;
    }
  }
}

function isIndentation(document: vscode.TextDocument, { range, text }: vscode.TextDocumentContentChangeEvent): boolean {
  const margin = document.lineAt(range.start.line).firstNonWhitespaceCharacterIndex;
  return /^[ \t]*$/.test(text) && range.isSingleLine && range.start.character <= margin;
}
