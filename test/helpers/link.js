import { chunksOf, POLL, tagBody } from "../../host/link/frame.js";
import { splitAnswer, verifyReport } from "../../host/link/report.js";
import { Sender } from "../../host/simulator/radio/sender.js";
import { prepareTag } from "../../host/tags/prepare.js";
import { loadPanel } from "../../host/target/panels.js";
import { shopImageOf } from "./images.js";
import { boot } from "./label.js";

export const PANEL = "e0213a189";
export const MILK = { name: "Whole milk 1 L", price: "€1.49" };
export const DEAR_MILK = { ...MILK, price: "€1.79" };

export function bodyOf(tag, options) {
  return tagBody(prepareTag(tag, loadPanel(PANEL)).tag, options);
}

/** A label with a key, at rest, and the sender that shares the key. Its id does not fit a signed 32-bit number. */
export async function bootKeyed(engine, { board = "mdbt42q", fields, state, ...conditions } = {}) {
  const image = await shopImageOf(PANEL, fields, board);
  const sender = new Sender(image.board, "f00dcafe");
  const label = await boot(image, engine, { ...conditions, state: { ...sender.state, ...state } });
  await label.settle();
  return { label, sender };
}

export async function sendTag({ label, sender }, tag, options) {
  const frame = sender.frameOf(bodyOf(tag, options));
  await sender.deliver(label, frame);
  await label.settle();
  return frame;
}

/** Gives a chunk by wire, and returns the label's answer, if any. */
export async function receive(label, chunk) {
  await label.type(`print(btoa(label.receive(atob("${chunk.toString("base64")}")) || ""))`);
  return splitAnswer(Buffer.from(label.output.pop(), "base64"));
}

export async function receiveFrame(label, frame) {
  for (const chunk of chunksOf(frame, 400)) await receive(label, chunk);
}

export async function reportOf({ label, sender }) {
  return verifyReport((await receive(label, POLL)).report, sender.key);
}

export async function logOf(label) {
  const before = label.output.length;
  await label.type("label.log()");
  // A real console gives each line by itself.
  return label.output.splice(before).join("\n");
}

/** All that a frame could cost a label. */
export function costsOf(label) {
  return { writes: label.hardware.storage.writes, erases: [...label.hardware.storage.erases], bus: label.trace.length };
}
