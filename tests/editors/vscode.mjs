// Drives the packaged extension in code-server, which is VS Code with its window in a browser.
// Usage: node vscode.mjs INSTALLATION VSIX, in a folder that holds tour.scm, macro.scm, module.rkt and program.scm.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import readline from "node:readline";

const [installation, vsix] = process.argv.slice(2);
const { chromium } = createRequire(`${installation}/`)("playwright-core");
const data = path.resolve("../user-data");

function writeSettings(scope, settings) {
  fs.mkdirSync(path.join(data, scope), { recursive: true });
  fs.writeFileSync(path.join(data, scope, "settings.json"), JSON.stringify(settings));
}

// A stand-in for a Racket extension. It has an ending of its own, so that `.rkt` files are left without one.
function addRacketExtension() {
  const folder = path.resolve("../extensions/stand-in.racket-1.0.0");
  const languages = [{ id: "racket", aliases: ["Racket"], extensions: [".rktl"] }];
  const manifest = { name: "racket", publisher: "stand-in", version: "1.0.0", engines: { vscode: "^1.82.0" } };
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, "package.json"), JSON.stringify({ ...manifest, contributes: { languages } }));
  fs.copyFileSync("module.rkt", "beside.rktl");
}

function startEditor() {
  const executable = path.join(installation, "node_modules/.bin/code-server");
  const folders = ["--user-data-dir", data, "--extensions-dir", path.resolve("../extensions")];
  // An empty gallery keeps it off the network. VSCODE_CLI makes it keep this PATH, not a login shell's.
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", VSCODE_CLI: "1" };
  writeSettings("User", {
    "editor.minimap.enabled": false,
    "editor.fontSize": 15,
    "editor.hover.above": false,
    "editor.scrollBeyondLastLine": false,
    "telemetry.telemetryLevel": "off",
    "workbench.colorTheme": "Default Dark Modern",
    "workbench.startupEditor": "none",
  });
  writeSettings("Machine", {});
  execFileSync(executable, [...folders, "--install-extension", vsix], { env });
  const disabled = ["telemetry", "update-check", "workspace-trust", "getting-started-override", "proxy"];
  const flags = ["--bind-addr", "127.0.0.1:0", "--auth", "none", ...disabled.map((name) => `--disable-${name}`)];
  return spawn(executable, [...folders, ...flags], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
}

async function addressOf(editor) {
  for await (const line of readline.createInterface(editor.stdout)) {
    const address = /listening on (http:\S+)/.exec(line);
    if (address) {
      editor.stdout.resume();
      return address[1];
    }
  }
  throw new Error("code-server ended before it listened");
}

function launchBrowser() {
  const executablePath = execFileSync("which", [process.env.CHROMIUM ?? "chromium"], { encoding: "utf8" }).trim();
  const args = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  return chromium.launch({ executablePath, args });
}

async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) {
    await page.waitForTimeout(500);
    await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) });
  }
}

async function tour(page) {
  const shown = (selector, hasText) => page.locator(`${selector}:visible`, { hasText }).first().waitFor();
  const quickInput = async (key, text, match) => {
    await page.keyboard.press(key);
    await shown(".quick-input-widget input:focus");
    await page.keyboard.insertText(text);
    await shown(".quick-input-list .monaco-list-row.focused", match);
    await page.keyboard.press("Enter");
  };
  const command = (title) => quickInput("F1", title, title);
  const goTo = async (line, column) => {
    await quickInput("Control+g", `${line}:${column}`, `character ${column}`);
    await shown(".statusbar-item", `Ln ${line}, Col ${column}`);
    await shown(".monaco-editor.focused");
  };
  const open = async (file) => {
    await page.locator(".explorer-item", { hasText: file }).dblclick();
    await shown(".tab.active", file);
  };
  const faded = page.locator(".squiggly-inline-unnecessary");

  await open("tour.scm");
  await shown(".statusbar-item", "schemeflow: program");
  await page.keyboard.press("Control+b");

  // A faded branch.
  await faded.first().waitFor();
  assert.match((await faded.allTextContents()).join(""), /^\(display\svalue\)\s*\(display\s"\s->\s"\)$/);

  // Hover.
  await goTo(16, 27);
  await command("Show or Focus Hover");
  for (const name of ["double", "square", "lambda"]) {
    await shown(".monaco-hover", name);
  }
  await screenshot(page, "hover");
  await page.keyboard.press("Escape");

  // A definition with several targets.
  await page.keyboard.press("F12");
  await shown(".peekview-widget .referenceMatch");
  assert.equal(await page.locator(".peekview-widget .referenceMatch").count(), 3);
  await screenshot(page, "definition");
  await page.keyboard.press("Escape");

  // Why, and a jump to its first step.
  await goTo(16, 27);
  await command("Why Does This Get Here?");
  await shown(".customview-tree", /tour.scm:3.*tour.scm:19.*tour.scm:11/s);
  await page.locator(".customview-tree .monaco-list-row", { hasText: "tour.scm:3" }).first().click();
  await shown(".statusbar-item", "Ln 3,");

  // All of it at once, which is docs/screenshot.png.
  await goTo(16, 27);
  await command("Show or Focus Hover");
  await shown(".monaco-hover", "double");
  await screenshot(page, "screenshot");
  await page.keyboard.press("Escape");
  await page.keyboard.press("Control+j");

  // A changed setting reaches the server.
  writeSettings("Machine", { "schemeflow.diagnostics.dead-branch": "warning" });
  await page.locator(".squiggly-warning").first().waitFor({ state: "attached" });

  // An edit revives the branch.
  await goTo(19, 49);
  await page.keyboard.press("Delete");
  await page.keyboard.type("t");
  await shown(".view-line", "#t))");
  await shown(".statusbar-item", "schemeflow: program");
  // Between the two keys the text is broken, and the report on that may still be showing.
  await page.locator(".squiggly-error").first().waitFor({ state: "detached" });
  await faded.first().waitFor({ state: "detached" });

  // Macro expansion.
  await page.keyboard.press("Control+b");
  await open("macro.scm");
  await goTo(2, 2);
  await command("Expand Macro");
  await shown(".view-line", /\(begin\s\(newline\)\s\(newline\)\)/);
  await screenshot(page, "expansion");

  await page.keyboard.press("Control+2");
  await page.keyboard.press("Control+w");

  // A Racket module, with no extension for it and with one.
  for (const [file, language] of [["module.rkt", "Scheme"], ["beside.rktl", "Racket"]]) {
    await open(file);
    await shown(".statusbar-item", new RegExp(`^\\s*${language}\\s*$`));
    await shown(".squiggly-inline-unnecessary", "displayln");
  }

  // A program typed with no indentation: at a person's pace, and then faster than answers come.
  const intended = fs.readFileSync("program.scm", "utf8");
  const flat = intended.replace(/^ +/gm, "");
  const becomes = async (expected) => {
    const saved = () => fs.readFileSync("typed.scm", "utf8");
    for (let tries = 0; tries < 180 && saved() !== expected; tries++) {
      await page.keyboard.press("Control+s");
      await page.waitForTimeout(500);
    }
    assert.equal(saved(), expected);
  };
  const clear = async () => {
    await page.keyboard.press("Control+a");
    await page.keyboard.press("Delete");
    await becomes("");
  };
  await open("typed.scm");
  await shown(".statusbar-item", /schemeflow: (program|library)/);
  for (const delay of [40, 0]) {
    await clear();
    for (const line of flat.split("\n").slice(0, -1)) {
      await page.keyboard.type(line, { delay });
      // Time for a list of completions to open, which Enter must not take from.
      await page.waitForTimeout(8 * delay);
      await page.keyboard.press("Enter", { delay });
    }
    await becomes(intended);
  }

  // Slurp, barf and raise.
  await clear();
  await page.keyboard.insertText("(when a)\n(f ");
  await page.keyboard.type("1)");
  await goTo(1, 7);
  await page.keyboard.press("Control+Alt+Period");
  await becomes("(when a\n  (f 1))");
  await page.keyboard.press("Control+Alt+Comma");
  await becomes("(when a)\n(f 1)");
  await page.keyboard.press("Control+Alt+r");
  await becomes("a\n(f 1)");

  // A setting's name is text in a notification, and no link.
  fs.writeFileSync("schemeflow.toml", '"[Fix](command:workbench.action.showAboutDialog)" = 1');
  await shown(".notification-toast", "showAboutDialog");
  assert.equal(await page.locator(".notification-list-item-message a").count(), 0);
  await open("macro.scm");

  // A missing executable is explained, and the server comes back once the setting is mended.
  writeSettings("Machine", { "schemeflow.server.path": path.resolve("missing") });
  await shown(".notification-toast", "is not an executable file");
  await shown(".statusbar-item", "schemeflow: stopped");
  await screenshot(page, "missing");
  writeSettings("Machine", {});
  await shown(".statusbar-item", "schemeflow: library");
}

fs.writeFileSync("typed.scm", "");
addRacketExtension();
const editor = startEditor();
let browser, page;
try {
  const address = await addressOf(editor);
  browser = await launchBrowser();
  page = await browser.newPage({ viewport: { width: 1000, height: 860 } });
  page.setDefaultTimeout(90_000);
  await page.goto(`${address}?folder=${encodeURIComponent(process.cwd())}`);
  await tour(page);
} catch (error) {
  if (page) {
    await screenshot(page, "failure");
  }
  throw error;
} finally {
  await browser?.close();
  process.kill(-editor.pid, "SIGTERM");
}
