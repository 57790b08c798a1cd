#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { messageOf, ShelfinkError, UsageError } from "../errors.js";
import { ownPath } from "../files.js";
import { addBenchCommands } from "./bench-commands.js";
import { outliveOutput } from "./closed-output.js";
import { requiredOptions } from "./options.js";
import { addPreviewCommands } from "./preview-commands.js";
import { addShopCommands } from "./shop-commands.js";

const FAILURE = 1;
const WRONG_CALL = 2;

/** Its module brings in all that reads product files, which many commands never need. */
async function tell(message: string): Promise<void> {
  (await import("./messages.js")).tell(message);
}

/** Commander names a missing flag, but not what it may be. */
function tellWrongCall(text: string): void {
  const missing = requiredOptions.find(({ flags }) => text.startsWith(`error: required option '${flags}'`));
  void tell(missing ? `give ${missing.long}: ${missing.description}` : text.replace(/^error: /, "").trim());
}

outliveOutput();

const program = new Command("shelfink")
  .description("Previews price tags, and builds, simulates, flashes and updates electronic shelf labels")
  .version(JSON.parse(readFileSync(ownPath("package.json"), "utf8")).version)
  .configureOutput({ outputError: tellWrongCall })
  .addHelpText("after", `\nshelfink COMMAND --help lists its flags. The manual starts at ${ownPath("README.md")}`)
  .exitOverride();

// Each command is loaded when it runs, because the toolchain takes a second to load.
addPreviewCommands(program.commandsGroup("With no hardware:"));
addBenchCommands(program.commandsGroup("For one board:"));
addShopCommands(program.commandsGroup("For a shop:"));
program.commandsGroup("Help:").helpCommand(true);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_CALL;
  } else if (error instanceof ShelfinkError) {
    await tell(messageOf(error));
    process.exitCode = error instanceof UsageError ? WRONG_CALL : FAILURE;
  } else {
    throw error;
  }
}
