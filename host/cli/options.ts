// The flags that several commands have.
import { InvalidArgumentError, Option, type Command } from "commander";
import { UsageError } from "../errors.js";
import { boardIds, SENSOR_NAMES } from "../target/boards.js";
import { loadPanel, panelIds } from "../target/panels.js";

function rotationArgument(text: string): number {
  if (["0", "90", "180", "270"].includes(text)) return Number(text);
  throw new InvalidArgumentError("Give 0, 90, 180 or 270.");
}

/** An address without its scheme would be looked for as a device. */
export function portArgument(text: string): string {
  const [, host = "127.0.0.1:", number] = /^([\w.-]+:)?(\d{1,5})$/.exec(text) ?? [];
  if (number) throw new InvalidArgumentError(`Give a serial device, or an address such as tcp://${host}${number}.`);
  return text;
}

export function repeated(flag: string, description: string): Option {
  const option = new Option(flag, `${description}; may be repeated`);
  return option.argParser((text, earlier: string[] = []) => [...earlier, text]);
}

const boardOption = new Option("--board <board>", `${boardIds().join(", ")}, or a board file`).makeOptionMandatory();
const panelOption = new Option("--panel <panel>", `${panelIds().join(", ")}, or a panel file`).makeOptionMandatory();
const sensorOption = new Option("--sensor <source>", "where the temperature comes from").choices(SENSOR_NAMES);
const rotationOption = new Option("--rotation <degrees>", "turn the tag clockwise: 0, 90, 180 or 270");
const layoutOption = repeated("--layout <file>", "a layout of your own");

export const requiredOptions = [boardOption, panelOption];
export const outOption = new Option("--out <folder>", "where to write").default("out");
export const fontOption = repeated("--font <file>", "a font for other scripts");
export const jsonOption = new Option("--json", "print the result as JSON");
export const shopOption = new Option(
  "--shop <folder>",
  "the shop's key and labels (default: $SHELFINK_SHOP, or ~/.config/shelfink)",
);

function describePanels(): string {
  const width = Math.max(...panelIds().map(({ length }) => length));
  return ["\nPanels:", ...panelIds().map((id) => `  ${id.padEnd(width)}  ${loadPanel(id).description}`)].join("\n");
}

/** Adds the flags that say what a tag is drawn on. */
export function withPanel(command: Command): Command {
  return command
    .addOption(panelOption)
    .addOption(rotationOption.argParser(rotationArgument))
    .addOption(layoutOption)
    .addHelpText("after", describePanels);
}

/** Adds the flags that say which image to build. */
export function withImage(command: Command): Command {
  return withPanel(command.addOption(boardOption)).addOption(sensorOption);
}

/** Adds `--simulate`, and the flags that only it takes. */
export function withSimulation(command: Command, description: string, conflicts: string[]): Command {
  const optional = requiredOptions.map(({ flags, description }) => new Option(flags, description));
  const own = [...optional, rotationOption.argParser(rotationArgument), layoutOption, sensorOption, outOption];
  command.optionsGroup("With no hardware:").addOption(new Option("--simulate", description).conflicts(conflicts));
  for (const option of own) command.addOption(option);
  return command
    .optionsGroup("Options:")
    .addHelpText("after", describePanels)
    .hook("preAction", () => {
      const isGiven = (option: Option): boolean => command.getOptionValueSource(option.attributeName()) === "cli";
      const { simulate } = command.opts();
      const missing = simulate && optional.find((option) => !isGiven(option));
      if (missing) throw new UsageError(`give ${missing.long}: ${missing.description}`);
      const stray = !simulate && own.find(isGiven);
      if (stray) throw new UsageError(`${stray.long} is only for --simulate: a real board has its image already`);
    });
}
