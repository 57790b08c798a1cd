#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { messageOf, ShelfinkError, UsageError } from "../errors.js";
import { ownPath } from "../files.js";
import { FAULTS, ROOM_CELSIUS, type Fault } from "../simulator/world.js";
import { boardIds, SENSOR_NAMES } from "../target/boards.js";
import { panelIds } from "../target/panels.js";
import { addBenchCommands } from "./bench-commands.js";
import { tell } from "./messages.js";
import { productCommand } from "./product-options.js";
import { addShopCommands } from "./shop-commands.js";

const FAILURE = 1;
const WRONG_CALL = 2;
const MOST_DAYS = 7305;
const MOST_CHANGES_A_DAY = 96;

function temperatureArgument(text: string): number {
  const celsius = Number(text);
  if (/^[-+]?\d+(\.\d+)?$/.test(text) && celsius >= -55 && celsius <= 128) return celsius;
  throw new InvalidArgumentError("Give degrees Celsius from -55 to 128, such as 4.5.");
}

function wholeArgument(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

function rotationArgument(text: string): number {
  if (["0", "90", "180", "270"].includes(text)) return Number(text);
  throw new InvalidArgumentError("Give 0, 90, 180 or 270.");
}

function faultArgument(text: string, earlier: Fault[] = []): Fault[] {
  const fault = FAULTS.find((name) => name === text);
  if (fault) return [...earlier, fault];
  throw new InvalidArgumentError(`Give one of ${FAULTS.join(", ")}.`);
}

const boardOption = new Option("--board <board>", `${boardIds().join(", ")}, or a board file`).makeOptionMandatory();
const panelOption = new Option("--panel <panel>", panelIds().join(", ")).makeOptionMandatory();
const outOption = new Option("--out <folder>", "where to write").default("out");
const sensorOption = new Option("--sensor <source>", "where the temperature comes from").choices(SENSOR_NAMES);
const rotationOption = new Option("--rotation <degrees>", "turn the tag clockwise").argParser(rotationArgument);
const gather = (text: string, earlier: string[] = []): string[] => [...earlier, text];
const fontOption = new Option("--font <file>", "a font for other scripts; may be repeated").argParser(gather);
const layoutOption = new Option("--layout <file>", "a layout of your own; may be repeated").argParser(gather);
const jsonOption = new Option("--json", "print the result as JSON");

const program = new Command("shelfink")
  .description("Builds, previews and simulates the shelfink shelf label firmware")
  .version(JSON.parse(readFileSync(ownPath("package.json"), "utf8")).version)
  .configureOutput({ outputError: (text) => tell(text.replace(/^error: /, "").trim()) })
  .exitOverride();

// Each command is loaded when it runs, because the toolchain takes a second to load.
program
  .command("build")
  .description("write the firmware image for one board and one panel")
  .addOption(boardOption)
  .addOption(panelOption)
  .addOption(sensorOption)
  .addOption(rotationOption)
  .addOption(layoutOption)
  .addOption(outOption)
  .addOption(jsonOption)
  .action(async (options) => (await import("./build.js")).build(options));

const simulate = productCommand(
  program,
  "simulate",
  "boot the image on a modelled board and show the file's first product",
);
simulate.registeredArguments[0].argOptional();
simulate
  .addOption(boardOption)
  .addOption(panelOption)
  .addOption(sensorOption)
  .addOption(rotationOption)
  .addOption(layoutOption)
  .addOption(outOption)
  .addOption(fontOption)
  .option("--temperature <celsius>", "around the label", temperatureArgument, ROOM_CELSIUS)
  .option("--fault <fault>", `${FAULTS.join(", ")}; may be repeated`, faultArgument)
  .option("--start <date>", "when the simulation starts, such as 2027-03-28; by default now")
  .option("--days <days>", "run for this long, and model the current", wholeArgument(1, MOST_DAYS))
  .option("--changes <count>", "price changes a day, with --days (default: 3)", wholeArgument(0, MOST_CHANGES_A_DAY))
  .option("--force", "refresh whatever the temperature and the supply")
  .addOption(new Option("--engine <engine>", "what runs the image").choices(["node", "espruino"]).default("node"))
  .addOption(
    new Option("--listen <port>", "offer the label's console on this port of loopback; 0 takes a free one")
      .argParser(wholeArgument(0, 65535))
      .implies({ engine: "espruino" })
      .conflicts(["days", "changes"]),
  )
  .option("--empty", "with --listen: start like a new board, with nothing in Storage")
  .action(async (file, options) => (await import("./simulate.js")).simulate(file, options));

addBenchCommands(program, [boardOption, panelOption, sensorOption, rotationOption, layoutOption]);

productCommand(program, "render", "draw each product's tag as a PNG, with a page that shows them")
  .addOption(panelOption)
  .addOption(rotationOption)
  .addOption(layoutOption)
  .addOption(outOption)
  .addOption(fontOption)
  .action(async (file, options) => (await import("./render.js")).render(file, options));

productCommand(program, "check", "read a product file and report its problems")
  .addOption(jsonOption)
  .action(async (file, options) => (await import("./check.js")).check(file, options));

addShopCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_CALL;
  } else if (error instanceof ShelfinkError) {
    tell(messageOf(error));
    process.exitCode = error instanceof UsageError ? WRONG_CALL : FAILURE;
  } else {
    throw error;
  }
}
