import { runInNewContext } from "node:vm";
import { SerialPortMock } from "serialport";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { BoardConsole } from "../../../host/serial/board-console.js";
import { adviceForSilence } from "../../../host/serial/greeting.js";
import { openPort } from "../../../host/serial/port.js";
import { interpreter } from "../../helpers/engines.js";
import { SLOW } from "../../helpers/slow.js";
import * as wire from "../../helpers/wire.js";

const ESP32 = "waveshare-esp32";
const PACKET_START = "\x10\x01";

/** Answers plain lines, and runs a label with the calls of the first release. */
async function mockBoard({ version = "2v29", isEsp32 = true, clock = 3, hasLabel = true }) {
  const board = { heard: "", timesSet: [] };
  const label = hasLabel ? { receive() {}, setTime: (...call) => board.timesSet.push(call) } : undefined;
  const globals = { process: { env: { VERSION: version } }, getTime: () => clock, label };
  const { address } = await wire.serve((socket) => {
    const print = (...parts) => socket.write(`${parts.join(" ")}\r\n`);
    socket.setEncoding("latin1").on("data", (line) => {
      board.heard += line;
      runInNewContext(line.slice(line.indexOf("print")), { ...globals, print, global: { label, ESP32: isEsp32 } });
    });
  });
  return Object.assign(board, { open: () => BoardConsole.open(address).then((opened) => opened.close()) });
}

describe("Espruino 2v26", () => {
  it("is refused on an ESP32 before a packet can crash it, and still gets its clock back", async () => {
    const board = await mockBoard({ version: "2v26.14" });
    await expect(board.open()).rejects.toThrow("has Espruino 2v26.14: update it to 2v27");
    expect(board.heard).not.toContain(PACKET_START);
    expect(board.timesSet).toHaveLength(1);
  });

  it.each([{ version: "2v26", isEsp32: false }, { version: "2v27" }])("does not bar %o", async (facts) => {
    await expect((await mockBoard(facts)).open()).resolves.toBeUndefined();
  });
});

describe("a clock that connecting wiped", () => {
  it("is set, with the label's own offset from UTC left alone", async () => {
    const [board, before] = [await mockBoard({}), Math.floor(Date.now() / 1000)];
    await board.open();
    expect(board.timesSet).toEqual([[expect.toSatisfy((time) => time >= before && time <= Date.now() / 1000 + 1)]]);
  });

  it.each([{ clock: 1_800_000_000 }, { isEsp32: false }, { hasLabel: false }])("is not that of %o", async (facts) => {
    const board = await mockBoard(facts);
    await board.open();
    expect(board.timesSet).toEqual([]);
  });

  it("is not wiped again as the port closes", async () => {
    SerialPortMock.binding.createPort("mock");
    vi.doMock("serialport", () => ({ SerialPort: SerialPortMock }));
    onTestFinished(() => vi.doUnmock("serialport"));
    const port = await openPort("mock", 115200);
    const set = vi.spyOn(port.stream.port, "set");
    await port.close();
    expect(set.mock.calls).toMatchObject([[{ dtr: true, rts: false }]]);
  });

  it.skipIf(!interpreter)("is back after each command that wakes a sleeping ESP32", SLOW, async () => {
    const fields = { awakeSeconds: 30 };
    const [board, shop] = [await wire.listening({ speed: 5 }, wire.imageFor(ESP32, fields)), wire.newShop()];
    await wire.flashOnto(board, shop, { board: ESP32, fields });
    const where = ["--port", board.address];
    const calls = [
      [0, "status", ...where, "--shop", shop.folder],
      [0, "repl", ...where],
      [1, "status", ...where, "--shop", wire.newShop().folder],
    ];
    for (const [status, ...call] of calls) {
      await vi.waitFor(() => expect(board.label.isInDeepSleep).toBe(true), wire.PATIENTLY);
      const resets = board.label.halts["power cut"];
      expect(await wire.command(call), call[0]).toMatchObject({ status });
      const { clock, timeOffsetMs } = board.label.hardware;
      expect(board.label.halts["power cut"]).toBe(resets + 1);
      expect(clock.now + timeOffsetMs, call[0]).toBeGreaterThan(Date.now() - 60_000);
    }
  });
});

it("tells how to wake a silent nRF52's console, unless the board is known to be an ESP32", () => {
  for (const chip of [undefined, "nrf52832"])
    expect(adviceForSilence(chip)).toMatch(/adapter and then restart.*within two minutes/);
  expect(adviceForSilence("esp32")).not.toContain("nRF52");
});
