// The status bar item: what the server is doing with the file in view.

import * as vscode from "vscode";
import { Status } from "./protocol";

export class StatusItem implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Left);
  private readonly statuses = new Map<string, Status>();
  private stopped = false;
  private readonly listeners = [
    vscode.window.onDidChangeActiveTextEditor(this.render.bind(this)),
    vscode.workspace.onDidOpenTextDocument(this.render.bind(this)),
    vscode.workspace.onDidCloseTextDocument((document) => this.statuses.delete(document.uri.toString())),
  ];

  constructor() {
    this.item.name = "schemeflow";
  }

  /** Forgets what the last server said. */
  reset(state: { stopped: boolean }): void {
    this.stopped = state.stopped;
    this.statuses.clear();
    this.render();
  }

  update(status: Status): void {
    this.statuses.set(vscode.Uri.parse(status.uri).toString(), status);
    this.render();
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private render(): void {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !vscode.languages.match(analysedDocuments, document)) {
      this.item.hide();
      return;
    }
    const [icon, text, tooltip] = this.describe(this.statuses.get(document.uri.toString()));
    this.item.text = `$(${icon}) schemeflow: ${text}`;
    this.item.tooltip = tooltip;
    this.item.command = this.stopped ? "schemeflow.restart" : "workbench.actions.view.problems";
    this.item.show();
  }

  private describe(status: Status | undefined): [icon: string, text: string, tooltip: string] {
    if (this.stopped) {
      return ["error", "stopped", "The server is not running. Click to start it."];
    }
    if (!status?.settled) {
      return ["loading~spin", "analysing", "Answers are available, and may still become more precise."];
    }
    if (status.kind === null) {
      return ["warning", "not analysed", "Click for the reason."];
    }
    if (status.limited) {
      return ["warning", `${status.kind}, limited`, "The analysis gave something up. Click to see what."];
    }
    const callers = status.kind === "program" ? "nothing outside calls it" : "unknown code may call its exports";
    return ["check", status.kind, `Settled. This file is analysed as a ${status.kind}: ${callers}.`];
  }
}

export const analysedDocuments = ["scheme", "racket"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);
