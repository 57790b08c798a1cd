import { InvalidArgumentError, Option, type Command } from "commander";
import { FAULTS, ROOM_CELSIUS, type Fault } from "../simulator/world.js";
import { fontOption, jsonOption, outOption, withImage, withPanel } from "./options.js";
import { productCommand } from "./product-options.js";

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

function faultArgument(text: string, earlier: Fault[] = []): Fault[] {
  const fault = FAULTS.find((name) => name === text);
  if (fault) return [...earlier, fault];
  throw new InvalidArgumentError(`Give one of ${FAULTS.join(", ")}.`);
}

/** Adds the commands that need no hardware. */
export function addPreviewCommands(program: Command): void {
  program
    .command("examples")
    .description("copy the example files into a folder, replacing none")
    .option("--out <folder>", "where to write", "examples")
    .action(async (options) => (await import("./examples.js")).copyExamples(options));

  productCommand(program, "check", "list a file's products and problems")
    .addOption(jsonOption)
    .action(async (file, options) => (await import("./check.js")).check(file, options));

  withPanel(productCommand(program, "render", "draw each product's tag as a PNG, with a page that shows them"))
    .addOption(fontOption)
    .addOption(outOption)
    .option("--watch", "draw again whenever the file, a layout, a font or a panel file changes")
    .action(async (file, options) => (await import("./render.js")).render(file, options));

  const simulate = productCommand(program, "simulate", "show a file's first product on a modelled board");
  simulate.registeredArguments[0].argOptional();
  withImage(simulate)
    .addOption(fontOption)
    .addOption(outOption)
    .option("--temperature <celsius>", "around the label", temperatureArgument, ROOM_CELSIUS)
    .option("--fault <fault>", `${FAULTS.join(", ")}; may be repeated`, faultArgument)
    .option("--start <date>", "when the simulation starts, such as 2027-03-28; by default now")
    .option("--days <days>", "run for this long, and model the current", wholeArgument(1, MOST_DAYS))
    .option("--changes <count>", "price changes a day, with --days (default: 3)", wholeArgument(0, MOST_CHANGES_A_DAY))
    .option("--force", "refresh whatever the temperature and the supply")
    .addOption(
      new Option("--engine <engine>", "what runs the image").choices(["node", "espruino", "nrf52"]).default("node"),
    )
    .addOption(
      new Option("--listen <port>", "offer the label's console on this port of loopback; 0 takes a free one")
        .argParser(wholeArgument(0, 65535))
        .implies({ engine: "espruino" })
        .conflicts(["days", "changes"]),
    )
    .option("--empty", "with --listen: start like a new board, with nothing in Storage")
    .action(async (file, options) => (await import("./simulate.js")).simulate(file, options));
}
