import { Help, InvalidArgumentError, Option, type Command } from "commander";
import { parseMapping, type ColumnMap } from "../catalog/columns/choose.js";
import { parseEncoding } from "../catalog/formats/encoding.js";
import { parseCurrency } from "../catalog/values/money.js";
import { parseSellingUnit } from "../catalog/values/quantity.js";
import { resolveTimeZone } from "../catalog/time-zone.js";
import { messageOf } from "../errors.js";

const READING = "Reading the file:";

function currencyArgument(text: string): string {
  try {
    return parseCurrency(text);
  } catch {
    throw new InvalidArgumentError("Give a currency code such as EUR or USD.");
  }
}

function localeArgument(text: string): string {
  try {
    const [locale] = Intl.NumberFormat.supportedLocalesOf(text.replace("_", "-"));
    if (locale) return locale;
  } catch {
    // A malformed locale gets the same advice as an unknown one.
  }
  throw new InvalidArgumentError("Give a locale such as en-GB or de-DE.");
}

export function timeZoneArgument(text: string): string {
  try {
    return resolveTimeZone(text);
  } catch {
    throw new InvalidArgumentError("Give a time zone such as Europe/Berlin or America/New_York.");
  }
}

function mapArgument(text: string, earlier: ColumnMap = {}): ColumnMap {
  try {
    const [column, heading] = parseMapping(text);
    if (column in earlier) throw new Error(`Give ${column} only once.`);
    return { ...earlier, [column]: heading };
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

function encodingArgument(text: string): string {
  try {
    return parseEncoding(text);
  } catch {
    throw new InvalidArgumentError("Give an encoding such as windows-1250 or shift_jis.");
  }
}

function weightUnitArgument(text: string): string {
  try {
    return parseSellingUnit(text, undefined).text;
  } catch {
    throw new InvalidArgumentError("Give a unit such as kg, lb or 100g.");
  }
}

/** Commander lists groups as they were added, but a command's own flags matter more. */
const withReadingLast: Help["groupItems"] = (all, visible, headingOf) =>
  new Help().groupItems(
    all.filter((item) => headingOf(item) !== READING),
    visible,
    headingOf,
  );

/** Adds a command that takes a product file, with the flags that say how to read it. */
export function productCommand(program: Command, name: string, description: string): Command {
  const timeZoneOption = new Option(
    "--timezone <zone>",
    "the shop's, such as Europe/Berlin; by default this computer's",
  );
  // The flag is one word, and `ReadOptions` spells it as Intl does.
  timeZoneOption.attributeName = (): string => "timeZone";
  return program
    .command(name)
    .description(description)
    .argument("<file>", "a product file: CSV, TSV, XLSX or JSON")
    .configureHelp({ groupItems: withReadingLast })
    .optionsGroup(READING)
    .option("--currency <code>", "for rows that name none", currencyArgument)
    .option("--locale <locale>", "how prices and dates are written in the file, and prices on the tag", localeArgument)
    .addOption(timeZoneOption.argParser(timeZoneArgument))
    .option("--map <column=heading>", 'which column to take, such as price="Our price"; may be repeated', mapArgument)
    .option("--store <name>", "whose prices to take, in an export that has several stores")
    .option("--sheet <name>", "which sheet to read, in a workbook that has products on several")
    .option("--encoding <name>", "of a file that is not Unicode, such as windows-1250", encodingArgument)
    .option(
      "--weight-unit <unit>",
      "what the price buys, for goods sold by weight that name no unit",
      weightUnitArgument,
    )
    .option("--qr <template>", "a QR code for rows with none, such as https://example.com/p/{sku}")
    .optionsGroup("Options:");
}
