// Finding the server's executable.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

const fileName = process.platform === "win32" ? "schemeflow.exe" : "schemeflow";

/** The configured executable, or else the first that is bundled, on PATH or installed by Cargo. */
export function findExecutable(configured: string, extensionFolder: string): string | undefined {
  const wanted = configured.replace(/^~(?=[/\\])/, os.homedir());
  if (path.isAbsolute(wanted)) {
    return [wanted].find(isExecutable);
  }
  // Relative folders are left out, so that a workspace can never supply the executable.
  const onPath = (process.env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  // An editor started from the desktop often lacks the PATH of the user's shell.
  const cargo = path.join(process.env.CARGO_HOME ?? path.join(os.homedir(), ".cargo"), "bin");
  const folders = wanted ? onPath : [path.join(extensionFolder, "server"), ...onPath, cargo];
  return folders.map((folder) => path.join(folder, wanted || fileName)).find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
