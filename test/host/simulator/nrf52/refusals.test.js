import { chmodSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { compiledCore } from "../../../../host/simulator/nrf52/cpu/compile.js";
import { findElf, requireBuild } from "../../../../host/simulator/nrf52/espruino/build.js";
import { fitToChip, requireChipFor } from "../../../../host/simulator/nrf52/fit.js";
import { loadBoard } from "../../../../host/target/boards.js";
import { describeOnChip, scriptImage } from "../../../helpers/chip.js";
import { scratchFile, scratchFolder } from "../../../helpers/scratch.js";

function buildFrom(path) {
  vi.stubEnv("SHELFINK_NRF52_ELF", path);
  return requireBuild;
}

test("an ELF file that is not named, not there or not for ARM is refused", () => {
  expect(buildFrom("")).toThrow(/needs SHELFINK_NRF52_ELF: set it to the ELF file of Espruino 2v29 for the MDBT42Q/);
  expect(buildFrom(`${scratchFolder()}/none.elf`)).toThrow(/cannot read .*none.elf: no such file/);
  expect(buildFrom(scratchFile("a.hex", ":020000040001F9"))).toThrow(/it is not an ELF file for 32-bit ARM/);
});

test.each([
  ["nrf52840-dk", {}, /its chip is an nrf52840/],
  ["lilygo-t5", {}, /its chip is an esp32/],
  ["nrf52-dk", {}, /inverts pins/],
  ["mdbt42q", { storageBytes: 36864 }, /less than 40960 bytes/],
])("it does not stand for %s with %j", (board, fields, message) => {
  expect(() => requireChipFor(loadBoard(board, fields))).toThrow(message);
});

test.each([
  ["no compiler", undefined, /needs a C compiler.*install gcc, or set CC/],
  ["no Unicorn", "fatal error: unicorn/unicorn.h: No such file or directory", /install libunicorn-dev/],
  ["no headers of Node's", "fatal error: node_api.h: No such file or directory", /install libnode-dev/],
])("with %s, it says what to install", (_, complaint, message) => {
  const compiler = scratchFile("cc", `#!/bin/sh\necho "${complaint}" >&2\nexit 1\n`);
  if (complaint) chmodSync(compiler, 0o755);
  vi.stubEnv("SHELFINK_CACHE", scratchFolder());
  vi.stubEnv("CC", compiler);
  expect(compiledCore).toThrow(message);
});

describeOnChip("with Espruino's build", () => {
  const replacing = (text, other) => (file) => Buffer.from(file.toString("latin1").replaceAll(text, other), "latin1");

  test.each([
    [/it is cut short/, (file) => file.subarray(0, 100_000)],
    [/it is not a build of 2v29/, replacing("2v29", "2v28")],
    [/it lacks the symbol jsVars/, replacing("jsVars\0", "jsVarz\0")],
  ])("an altered file is refused: %s", (message, alter) => {
    expect(buildFrom(scratchFile("altered.elf", alter(readFileSync(findElf()))))).toThrow(message);
  });

  test("an image for a larger Storage keeps its bench file only beside two pages of state, and must itself fit", () => {
    const withBytes = (main, bench) => ({
      ...scriptImage(" ".repeat(main), { storageBytes: 49152 }),
      bench: { bytes: Buffer.alloc(bench) },
    });
    expect(fitToChip(withBytes(30_000, 2000))).toMatchObject({ board: { storageBytes: 40960 }, bench: {} });
    expect(fitToChip(withBytes(30_000, 3000)).bench).toBeUndefined();
    expect(() => fitToChip(withBytes(37_000, 0))).toThrow(/its image needs over 40960 bytes/);
  });
});
