// Which label a board is, and so which state and which record it gets.
import type { Settings } from "../../firmware/api.js";
import type { Network, Saved } from "../../firmware/state/page.js";
import type { Image } from "../build/image.js";
import { parseSku } from "../catalog/values/cells.js";
import { currentSeconds } from "../catalog/time-zone.js";
import { quote, ShelfinkError } from "../errors.js";
import { nextCounter } from "../link/frame.js";
import { newLabelId } from "../link/keys.js";
import { withKey } from "../link/label-state.js";
import { peekReport } from "../link/report.js";
import type { LabelRecord, Shop } from "../shop/shop.js";
import { linkOf } from "../target/boards.js";
import { panelIds } from "../target/panels.js";
import type { Backup } from "./backup.js";

/** What the user asks of the label, beside its image. */
export interface Wishes {
  name?: string;
  sku?: string;
  network?: Network;
  /** The absolute paths of the image's layout files. */
  layouts?: string[];
  takeOver?: boolean;
}

export interface Identity {
  saved: Saved;
  /** As it will be once the image is written. */
  record: LabelRecord;
  isRestored: boolean;
}

function idOf({ labelId }: Saved): string | undefined {
  return labelId?.toString(16).padStart(8, "0");
}

/** Frames that were signed since a backup must not count as new, and a price that has been replaced must not return. */
function restored(backup: Backup, labels: LabelRecord[]): { saved?: Saved; isBehind?: boolean } {
  const { saved, counter } = backup.read() ?? {};
  const record = saved && labels.find(({ id }) => id === idOf(saved));
  const heard = record?.heard && peekReport(Buffer.from(record.heard.report, "hex"));
  if (saved && heard && heard.counter > saved.tagCounter!)
    return { saved: { ...saved, savedContent: undefined, savedGlass: undefined }, isBehind: true };
  return { saved, isBehind: record?.counter !== counter };
}

/** What `label.set` stored goes before the image's own. */
function rotationOf({ savedSettings }: Saved, { board, panel }: Image): number | undefined {
  const [forPanel, given] = JSON.parse(savedSettings || "[]") as [string?, Settings?];
  return (forPanel === panel.id ? given?.rotation : undefined) ?? board.rotation;
}

/** Changes nothing. `onBoard` is the state that the board holds, which is never older than its backup. */
export function identify(
  shop: Shop,
  labels: LabelRecord[],
  { serial, onBoard, backup }: { serial: string; onBoard: Saved | undefined; backup: Backup },
  image: Image,
  { name, sku, network, layouts, takeOver }: Wishes,
): Identity {
  const { sha256 } = image.board;
  const found = onBoard ? { saved: onBoard } : restored(backup, labels);
  let saved = found.saved ?? {};
  const storedId = saved.labelKey ? idOf(saved) : undefined;
  const isOwn = storedId && shop.keyOf({ id: storedId, sha256 }).stored.toString("latin1") === saved.labelKey;
  if (storedId && !isOwn) {
    if (!takeOver) {
      throw new ShelfinkError(
        `label ${storedId} has the key of another shop than ${shop.folder}: give its own with --shop, or --take-over`,
      );
    }
    saved = { ...saved, network: undefined };
  }
  const earlier = labels.filter((record) => (isOwn ? record.id === storedId : record.serial === serial)).at(-1);
  const id = isOwn ? storedId : (earlier?.id ?? newLabelId());
  const isNamed = (record: LabelRecord): boolean =>
    record.name?.localeCompare(name!, "en", { sensitivity: "accent" }) === 0;
  const namesake = name && labels.find((record) => record.id !== id && isNamed(record));
  if (namesake) throw new ShelfinkError(`label ${namesake.id} already has the name ${quote(name)}`);

  const keepsCounters = isOwn && !found.isBehind;
  const highest = Math.max(earlier?.counter ?? 0, ...(isOwn ? [saved.tagCounter!, saved.clockCounter!] : []));
  const counter = keepsCounters ? highest : nextCounter(highest, currentSeconds());
  if (!keepsCounters) saved = withKey({ ...saved, labelKey: undefined }, shop.keyOf({ id, sha256 }), counter);
  if (network) saved = { ...saved, network, failedVisits: undefined, nextVisitAt: undefined };
  const record: LabelRecord = {
    ...earlier,
    ...{ id, serial, counter, sha256, board: image.board.id, panel: image.panel.id, link: linkOf(image.board) },
    ...{
      name: name ?? earlier?.name,
      sku: sku ? parseSku(sku) : earlier?.sku,
      layouts,
      rotation: rotationOf(saved, image),
    },
    ownPanel: panelIds().includes(image.panel.id) ? undefined : image.panel,
  };
  return { saved, record, isRestored: !onBoard && found.saved !== undefined };
}
