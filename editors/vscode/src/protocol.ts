// The methods that schemeflow adds to LSP.

import { Location, NotificationType, Position, Range, RequestType, TextDocumentPositionParams, TextEdit } from "vscode-languageclient";

export interface Status {
  uri: string;
  version: number;
  settled: boolean;
  limited: boolean;
  kind: "program" | "library" | null;
}

export interface Chain {
  subject: string;
  steps: Step[];
}

export interface Step {
  location: Location;
  message: string;
}

export interface Expansion {
  range: Range;
  expansion: string;
}

export type Move = "slurp" | "barf" | "raise";

export interface Restructuring {
  edits: TextEdit[];
  cursor: Position;
}

export const restructure = new RequestType<TextDocumentPositionParams & { move: Move }, Restructuring | null, void>(
  "schemeflow/restructure",
);
export const status = new NotificationType<Status>("schemeflow/status");
export const why = new RequestType<TextDocumentPositionParams, Chain[] | null, void>("schemeflow/why");
export const expandMacro = new RequestType<TextDocumentPositionParams, Expansion | null, void>(
  "schemeflow/expandMacro",
);
