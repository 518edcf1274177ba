// "Why does this get here?": a tree in the panel, with each value's steps under it as places to jump to.

import * as vscode from "vscode";
import * as protocol from "./protocol";
import { Server } from "./server";

class Item extends vscode.TreeItem {
  steps: Item[] = [];
}

export class WhyView implements vscode.TreeDataProvider<Item> {
  static readonly id = "schemeflow.chains";
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private chains: Item[] = [];

  getChildren(parent?: Item): Item[] {
    return parent ? parent.steps : this.chains;
  }

  getTreeItem(item: Item): Item {
    return item;
  }

  async explain(server: Server, editor: vscode.TextEditor): Promise<void> {
    const chains = await server.askAtCursor(protocol.why, editor, {});
    if (!chains?.length) {
      void vscode.window.showInformationMessage("No value is known to flow here.");
      return;
    }
    this.chains = chains.map(chainItem);
    this.changed.fire(undefined);
    await vscode.commands.executeCommand("setContext", "schemeflow.hasChains", true);
    await vscode.commands.executeCommand(`${WhyView.id}.focus`);
  }
}

function chainItem(chain: protocol.Chain): Item {
  const item = new Item(chain.subject, vscode.TreeItemCollapsibleState.Expanded);
  item.steps = chain.steps.map(stepItem);
  return item;
}

function stepItem({ location, message }: protocol.Step): Item {
  const uri = vscode.Uri.parse(location.uri);
  const { start, end } = location.range;
  const selection = new vscode.Range(start.line, start.character, end.line, end.character);
  const item = new Item(message);
  item.description = `${vscode.workspace.asRelativePath(uri)}:${String(start.line + 1)}`;
  item.iconPath = new vscode.ThemeIcon("arrow-small-right");
  item.command = { title: "Go to Step", command: "vscode.open", arguments: [uri, { selection }] };
  return item;
}
