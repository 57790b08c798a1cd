import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { renderTag } from "../../../host/picture/render.js";
import { loadPanel } from "../../../host/target/panels.js";
import { shelfink } from "../../helpers/cli.js";
import { differingPixels, readPng } from "../../helpers/pictures.js";
import { scratchFile, scratchFolder } from "../../helpers/scratch.js";
import { SLOW } from "../../helpers/slow.js";
import { COMMAND, command, MILK, PANEL, PATIENTLY } from "../../helpers/wire.js";

const CALL = ["repl", "--simulate", "--board", "mdbt42q", "--panel", PANEL];
/** That of util-linux, which gives a command a terminal. */
const hasScript = spawnSync("script", ["--version"]).status === 0;

it("takes piped lines with no interpreter, and draws the glass in the output and in a file", async () => {
  const out = scratchFolder();
  const input = `\ufefflabel.show({name: "Milk",\r\nprice: "1.99"})\r\n\r\nprint("a\\x1b]0;b")\r\nf(`;
  const run = await command([...CALL, "--out", out], { input, env: { PATH: "", SHELFINK_ESPRUINO: "" } });
  expect(run).toMatchObject({ status: 0, stderr: expect.stringContaining("not the real interpreter") });
  expect(run.stdout).toMatch(/^>label.*\n:price.*\n=undefined\n(Tag shown\n)?┌─{125}┐\n(│[⠀-⣿]{125}│\n){31}└/);
  expect(run.stdout).toMatch(/⣿[^]*\na\]0;b\n=undefined\n>f\(\nUncaught SyntaxError.*\n$/);
  expect(differingPixels(readPng(readFileSync(join(out, "glass.png"))), renderTag(MILK, loadPanel(PANEL)))).toBe(0);
});

it.skipIf(!hasScript)("edits lines at a terminal, where Ctrl-C clears and Ctrl-D leaves", SLOW, async () => {
  const call = `exec "${process.execPath}" "${COMMAND}" ${CALL.join(" ")} --out "${scratchFolder()}"`;
  const terminal = spawn("script", ["-qec", call, scratchFile("session", "")], {
    env: { ...process.env, TERM: "xterm" },
  });
  onTestFinished(() => void terminal.kill());
  let screen = "";
  terminal.stdout.on("data", (text) => (screen += text));
  await vi.waitFor(() => expect(screen).toContain("Ctrl-D"), PATIENTLY);
  terminal.stdin.write('junk(\r\x036*8\x7f7\rsetTimeout(() => print("la" + "te"), 300)\r');
  await vi.waitFor(() => expect(screen).toMatch(/=42[^]*late/), PATIENTLY);
  terminal.stdin.write("\x04");
  expect(await once(terminal, "close")).toEqual([0, null]);
});

it.each([
  [CALL.slice(0, 4), "give --panel: e0213a179"],
  [[...CALL, "--port", "absent"], "cannot be used with"],
  [["repl", "--port", "absent", "--board", "mdbt42q"], "--board is only for --simulate"],
])("refuses %j", (args, message) => {
  expect(shelfink(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
