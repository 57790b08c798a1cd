import { join } from "node:path";
import { STATE_FILE } from "../../firmware/state/page.js";
import { REPLACED_FILES } from "../build/boot-files.js";
import { writeCode, type Image } from "../build/image.js";
import { checksumOf } from "../build/loader.js";
import { currentSeconds, utcOffsetMinutes } from "../catalog/time-zone.js";
import { quote, ShelfinkError } from "../errors.js";
import { readState, statePage } from "../link/label-state.js";
import { splitAnswer, verifyReport, type LabelReport } from "../link/report.js";
import type { BoardConsole } from "../serial/board-console.js";
import { RUNS_LABEL } from "../serial/label-calls.js";
import { askLabel } from "../serial/wire-channel.js";
import type { LabelRecord, Shop } from "../shop/shop.js";
import { linkOf, type Board } from "../target/boards.js";
import { Backup } from "./backup.js";
import { readFile } from "./board-files.js";
import { fittingImage } from "./fit.js";
import { identify, type Identity, type Wishes } from "./identity.js";
import * as install from "./install.js";
import { survey, type Survey } from "./survey.js";

const MOST_NAMED_FILES = 8;

export interface FlashRequest extends Wishes {
  target: Board;
  build(benchCalls: Board["benchCalls"]): Promise<Image>;
  timeZone: string;
  /** All the bench calls, even if that leaves the state one page. */
  bench?: boolean;
  /** The user's own files in Storage may go. */
  erase?: boolean;
  tell(message: string): void;
  onProgress(done: number, total: number): void;
}

export interface Flashed {
  image: Image;
  record: LabelRecord;
  report: LabelReport;
  hasNetwork: boolean;
}

/** Where a shop keeps the source maps of an image that was flashed, by the checksum of `.bootcde`. */
export function buildFolderOf(shop: Shop, checksum: number): string {
  return join(shop.folder, "builds", checksum.toString(16).padStart(8, "0"));
}

function listOf(files: string[]): string {
  const rest = files.length - MOST_NAMED_FILES;
  return files.slice(0, MOST_NAMED_FILES).map(quote).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}

async function chooseImage({ otherFiles, otherBytes, totalBytes }: Survey, request: FlashRequest): Promise<Image> {
  const kept = request.erase ? [] : otherFiles;
  const inTheWay = kept.filter((name) => REPLACED_FILES.includes(name));
  if (inTheWay.length > 0) {
    throw new ShelfinkError(
      `the board holds a program of your own in ${listOf(inTheWay)}: remove that, or give --erase to erase ${listOf(kept)}`,
    );
  }
  const advice = kept.length > 0 ? `: --erase makes room by erasing ${listOf(kept)}` : "";
  const room = totalBytes - (kept.length > 0 ? otherBytes : 0);
  return fittingImage(request.build, request.target, room, request.bench ?? false, advice);
}

/** Another process may have signed a frame meanwhile, so a counter never goes down. */
function putRecord(labels: LabelRecord[], record: LabelRecord, changes: Partial<LabelRecord>): void {
  const stored = labels.find(({ id }) => id === record.id);
  if (stored) Object.assign(stored, changes, { counter: Math.max(stored.counter, record.counter) });
  else labels.push({ ...record, ...changes });
}

async function checkRunning(board: BoardConsole, shop: Shop, record: LabelRecord, zone: string): Promise<LabelReport> {
  if (!(await board.evaluate(RUNS_LABEL)))
    throw new ShelfinkError("the image was written, but does not start: type load() in shelfink repl to see why");
  const offset = utcOffsetMinutes(zone, currentSeconds());
  await board.evaluate(`label.setTime(${Math.round(Date.now() / 1000)},${offset})`);
  const bytes = splitAnswer(await askLabel(board))?.report;
  const report = bytes && verifyReport(bytes, shop.keyOf(record));
  if (!report || report.needsTime) throw new ShelfinkError("the label runs, but has not taken its key and the time");
  const heard = { report: bytes.toString("hex"), at: currentSeconds() };
  await shop.update((labels) => putRecord(labels, record, { heard, utcOffsetMinutes: offset }));
  return report;
}

/** Puts an image on a board, beside the state that it had and a key of the shop's, and leaves it running. */
export async function flashLabel(board: BoardConsole, shop: Shop, request: FlashRequest): Promise<Flashed> {
  const { target, tell } = request;
  // An ESP32 that woke by itself would soon be asleep again.
  await board.evaluate(`${RUNS_LABEL}&&label.stayAwake()`);
  const found = await survey(board, target);
  const image = await chooseImage(found, request);
  const backup = new Backup(shop.folder, found.serial);
  let stateFile = await readFile(board, STATE_FILE);
  const identifyAmong = (labels: LabelRecord[]): Identity =>
    identify(shop, labels, { ...found, backup, onBoard: stateFile && readState(stateFile) }, image, request);
  // Whatever can be refused is refused here, while the label still runs.
  statePage(identifyAmong(shop.labels()).saved);
  writeCode(image, buildFolderOf(shop, checksumOf(image.bytes)));

  try {
    await install.stopFirmware(board, target.chip, () => tell("waiting for the label to end its refresh"));
    stateFile = await readFile(board, STATE_FILE, stateFile);
    const { saved, record, isRestored } = await shop.update((labels) => {
      const identity = identifyAmong(labels);
      putRecord(labels, identity.record, { serial: found.serial });
      return identity;
    });
    const page = statePage(saved);
    backup.write(page, record.counter);
    if (isRestored) tell("restoring the label's state from the flash that did not finish");
    if (found.otherFiles.length > 0) tell(`${request.erase ? "erasing" : "keeping"} ${listOf(found.otherFiles)}`);

    if (target.chip === "esp32") await install.setEsp32Radios(board, linkOf(target) === "wifi");
    await install.clearStorage(board, target.chip, found.otherFiles.length > 0 && !request.erase);
    await install.writeFiles(board, image, page, request.onProgress);
    // Until now the record told `push` of the old image.
    const { name, sku, panel, ownPanel, rotation, layouts, link, sha256 } = record;
    const ofImage = { board: record.board, panel, ownPanel, rotation, layouts, link, sha256 };
    // A binding that was made meanwhile stands, unless this flash was given a SKU.
    const changes = { name, ...(request.sku && { sku }), ...ofImage };
    await shop.update((labels) => putRecord(labels, record, changes));
    await install.startImage(board);
    const report = await checkRunning(board, shop, record, request.timeZone);
    backup.remove();
    return { image, record, report, hasNetwork: saved.network !== undefined };
  } catch (error) {
    if (error instanceof ShelfinkError) error.message += ". The flash is unfinished, and can be run again";
    throw error;
  }
}
