// Runs a recording again on the real interpreter under callgrind. Every stand-in is one native call, as the real
// thing is, so that next to nothing of the count is the bench's own.
import { execFile, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { pretokenise } from "../../build/pretokenise.js";
import { ShelfinkError } from "../../errors.js";
import { requireInterpreter } from "../../simulator/engines/interpreter.js";
import { LinuxFlash } from "../../simulator/engines/linux-flash.js";
import type { Storage } from "../../simulator/storage.js";
import type { Happening, Question, Recording } from "./recording.js";

/** A chip reads its flash like RAM. The Linux build opens a file each time. */
const UNCOUNTED = ["jshFlashRead", "jshFlashWrite", "jshFlashErasePage"];
/** Nothing else calls it, so callgrind can end a count there. */
const MARKER = "mkdir";

export function hasCallgrind(): boolean {
  return spawnSync("valgrind", ["--version"]).status === 0;
}

function standIns({ answers }: Recording, flashShift: number): string {
  const given = { ...answers, mappedAddress: answers.mappedAddress.map((address) => address + flashShift) };
  const lists = Object.entries(given).map(([name, values]) => `"${name}": [${values.toReversed()}]`);
  const answering = (name: Question): string => `$answers.${name}.pop.bind($answers.${name})`;
  return `
    var $answers = {${lists}}, $calls = [], $radio = {}, $nothing = isNaN;
    global.digitalWrite = global.pinMode = global.shiftOut = global.setTime = $nothing;
    global.clearTimeout = global.clearWatch = global.print = E.enableWatchdog = SPI1.setup = SPI1.write = $nothing;
    SPI1.send = ${answering("spiSend")};
    global.setTimeout = global.setWatch = $calls.push.bind($calls);
    global.digitalRead = ${answering("digitalRead")};
    global.getTime = ${answering("getTime")};
    E.getTemperature = ${answering("getTemperature")};
    E.getAnalogVRef = ${answering("getAnalogVRef")};
    E.getAddressOf = ${answering("mappedAddress")};
    global.SPI = function () { return SPI1; };
    global.NRF = { setServices: $nothing, updateServices: $nothing, setAdvertising: $nothing, disconnect: $nothing,
      sleep: $nothing, on: function (event, listener) { $radio.connect = $radio.write = listener; } };
    require("Flash").erasePage = (function (erase) {
      return function (address) { for (var at = 0; at < 4096; at += 1024) erase(address + at); };
    })(require("Flash").erasePage);`;
}

/** `$calls` holds each timer's two arguments, and each watch's three. */
function scriptOf({ happenings, isWatch }: Recording): string {
  let next = 0;
  const places = isWatch.map((watches) => (next += watches ? 3 : 2) - (watches ? 3 : 2));
  const lineOf = (happening: Happening, at: number): string => {
    if ("line" in happening) return `${happening.line};`;
    if ("fires" in happening) return `(0, $calls[${places[happening.fires - 1]}])();`;
    // A callback would otherwise keep its scope in RAM.
    if ("over" in happening) return `delete $calls[${places[happening.over - 1]}];`;
    const mark = (name: string): string => `require("fs").${MARKER}("${name}${at}");`;
    // What is counted in between is thrown away: the bench forgets the arguments that came with the callbacks.
    const tidy =
      'Object.keys($calls).forEach(function (at) { if (typeof $calls[at] != "function") delete $calls[at]; });';
    return `${mark("end")} ${tidy} ${mark("start")}`;
  };
  const left = "Object.keys($answers).filter(function (name) { return $answers[name].length; })";
  return `${happenings.map(lineOf).join("\n")} console.log("left:" + ${left} + ":" + $calls.length);`;
}

/** The instructions of each marked stretch. `keep` is a folder for callgrind's files, two for each mark. */
export async function countInstructions(recording: Recording, keep?: string): Promise<Map<string, number>> {
  const folder = keep ?? mkdtempSync(join(tmpdir(), "shelfink-"));
  try {
    const { storage } = recording.hardware;
    const before = new LinuxFlash(folder, { firstAddress: storage.firstAddress, bytes: recording.flash } as Storage);
    before.write(pretokenise(standIns(recording, before.shift)));
    writeFileSync(join(folder, "replay.js"), pretokenise(scriptOf(recording)));
    const options = [
      "--tool=callgrind",
      "--callgrind-out-file=counts",
      `--dump-before=${MARKER}`,
      ...UNCOUNTED.map((name) => `--toggle-collect=${name}`),
      "--collect-atstart=yes",
    ];
    const command = [requireInterpreter(), "-e", 'eval(require("fs").readFileSync("replay.js")); quit();'];
    const { stdout } = await promisify(execFile)("valgrind", [...options, ...command], { cwd: folder });

    const callCount = recording.isWatch.reduce((sum, watches) => sum + (watches ? 3 : 2), 0);
    if (!stdout.includes(`left::${callCount}\r`) || !new LinuxFlash(folder, storage).matchesModel())
      throw new ShelfinkError(`the interpreter did not repeat the recorded run: ${JSON.stringify(stdout.slice(-400))}`);
    const marks = recording.happenings.flatMap((each) => ("mark" in each ? [each.mark] : []));
    return new Map(
      marks.map((mark, index) => {
        const counts = readFileSync(join(folder, `counts.${2 * index + 1}`), "latin1");
        return [mark, Number(/^totals: (\d+)/m.exec(counts)![1])];
      }),
    );
  } finally {
    if (!keep) rmSync(folder, { recursive: true, force: true });
  }
}
