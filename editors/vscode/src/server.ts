// Starting, stopping and asking the language server.

import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  InitializeParams,
  LanguageClient,
  RequestType,
  State,
  TextDocumentPositionParams,
} from "vscode-languageclient/node";
import { findExecutable } from "./executable";
import * as protocol from "./protocol";
import { analysedDocuments, StatusItem } from "./status";

export const pathSetting = "schemeflow.server.path";

export class Server {
  private readonly output = vscode.window.createOutputChannel("schemeflow");
  private readonly status = new StatusItem();
  private client: LanguageClient | undefined;
  /** Restarts take turns, so that two servers never run at once. */
  private restarted = Promise.resolve();

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(this.output, this.status);
  }

  restart(): Promise<void> {
    this.restarted = this.restarted
      .then(() => this.stop())
      .then(() => this.start())
      .catch((error: unknown) => {
        // The client has already told the user.
        this.output.appendLine(String(error));
        this.status.reset({ stopped: true });
      });
    return this.restarted;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    if (client?.needsStop()) {
      // A server that does not answer is killed, which is as good.
      await client.dispose().catch(() => undefined);
    }
  }

  async sendSettings(): Promise<void> {
    if (this.client?.isRunning()) {
      await this.client.sendNotification(DidChangeConfigurationNotification.type, {
        settings: { schemeflow: settings() },
      });
    }
  }

  async askAtCursor<More, Result>(
    request: RequestType<TextDocumentPositionParams & More, Result, void>,
    editor: vscode.TextEditor,
    more: More,
  ): Promise<Result> {
    await this.restarted;
    if (!this.client?.isRunning()) {
      throw new Error("The schemeflow server is not running");
    }
    const converter = this.client.code2ProtocolConverter;
    const cursor = converter.asTextDocumentPositionParams(editor.document, editor.selection.active);
    return this.client.sendRequest(request, { ...cursor, ...more });
  }

  private async start(): Promise<void> {
    const configured = vscode.workspace.getConfiguration().get(pathSetting, "");
    const command = findExecutable(configured, this.context.extensionPath);
    this.status.reset({ stopped: command === undefined });
    if (command === undefined) {
      void explainMissing(configured);
      return;
    }
    this.client = new StatusAwareClient(
      "schemeflow",
      { command, args: ["lsp"] },
      {
        documentSelector: analysedDocuments,
        outputChannel: this.output,
        initializationOptions: settings,
      },
    );
    this.client.onNotification(protocol.status, this.status.update.bind(this.status));
    this.client.onDidChangeState(({ newState }) => {
      this.status.reset({ stopped: newState === State.Stopped });
    });
    await this.client.start();
  }
}

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("schemeflow");
}

class StatusAwareClient extends LanguageClient {
  protected override fillInitializeParams(params: InitializeParams): void {
    super.fillInitializeParams(params);
    params.capabilities.experimental = { statusNotification: true };
  }
}

async function explainMissing(configured: string): Promise<void> {
  // A notification makes a link of `[label](command:name)`.
  const message = configured
    ? `The setting ${pathSetting} names ${configured.replaceAll("](", "] (")}, which is not an executable file.`
    : "The schemeflow executable was not found. Install the package of this extension " +
      `that is for your platform, which has one, or set ${pathSetting}.`;
  const choice = await vscode.window.showErrorMessage(message, "Try Again", "Open Setting");
  if (choice === "Try Again") {
    await vscode.commands.executeCommand("schemeflow.restart");
  } else if (choice === "Open Setting") {
    await vscode.commands.executeCommand("workbench.action.openSettings", pathSetting);
  }
}
