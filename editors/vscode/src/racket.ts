// Racket files. The extension does not claim their ending, since that could take them from a Racket
// extension. It serves that extension's language, and treats the files as Scheme where there is none.

import * as vscode from "vscode";

export function adoptRacketFiles(): vscode.Disposable {
  const adopt = (document: vscode.TextDocument): void => {
    if (document.languageId === "plaintext" && document.uri.path.endsWith(".rkt")) {
      void vscode.languages.setTextDocumentLanguage(document, "scheme");
    }
  };
  vscode.workspace.textDocuments.forEach(adopt);
  return vscode.workspace.onDidOpenTextDocument(adopt);
}
