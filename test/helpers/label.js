import { expect, onTestFinished } from "vitest";
import { renderTag } from "../../host/picture/render.js";
import { showCommand } from "../../host/repl-text.js";
import { SimulatedLabel } from "../../host/simulator/simulated-label.js";
import { loadPanel, rotatePanel } from "../../host/target/panels.js";
import { skipUnlessFit } from "./engines.js";
import { differingPixels } from "./pictures.js";
import { NOON } from "./time.js";

export async function boot(image, engine, conditions) {
  skipUnlessFit(engine, await image);
  const label = await SimulatedLabel.boot(await image, engine, conditions);
  onTestFinished(() => label.close());
  return label;
}

/** Types a line, lets the label come to rest, and returns what it printed meanwhile. */
export async function enter(label, line) {
  const before = label.output.length;
  await label.type(line);
  await label.settle();
  return label.output.slice(before);
}

/** Types a call whose last argument is `done`, and returns the message of its error and its result. */
export async function call(label, name, ...values) {
  const done = "(error, result) => print(JSON.stringify({error: error ? error.message : undefined, result}))";
  const printed = await enter(label, `label.${name}(${[...values.map((value) => JSON.stringify(value)), done]})`);
  expect(label.uncaught).toEqual([]);
  return JSON.parse(printed.at(-1));
}

/** A label whose clock has been set to `NOON`, and that has been given a tag. */
export async function bootShowing(image, engine, tag, options, conditions) {
  const label = await boot(image, engine, conditions);
  await label.type(`label.setTime(${NOON})`);
  expect(await enter(label, showCommand(tag, options))).toEqual(["Tag shown"]);
  return label;
}

/** Lets time pass until so many seconds after `NOON`. */
export function waitUntil(label, seconds) {
  return label.wait(1000 * seconds - label.hardware.clock.now);
}

/** When each use of the panel began, in whole seconds. */
export function sessionTimes(label) {
  return label.trace.filter(({ reset }) => reset).map(({ t }) => Math.round(t / 1000));
}

export async function statusOf(label) {
  await label.type("print(JSON.stringify(label.status()))");
  return JSON.parse(label.output.pop());
}

export function isOnGlass(label, panel, tag, rotation = 0) {
  return differingPixels(label.glassAt(rotation), renderTag(tag, rotatePanel(loadPanel(panel), rotation))) === 0;
}

/** Checks that the glass shows a tag as `render` draws it, and that no model has complained. */
export function expectOnGlass(label, panel, tag, rotation = 0) {
  expect(differingPixels(label.glassAt(rotation), renderTag(tag, rotatePanel(loadPanel(panel), rotation)))).toBe(0);
  expect(label.violations).toEqual([]);
}

/** Each command that the panel was sent, in hex, with its data after a space. */
export function commandsOf(label) {
  return label.trace.filter(({ cmd }) => cmd).map(({ cmd, data }) => `${cmd} ${data}`.trim());
}
