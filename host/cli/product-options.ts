import { InvalidArgumentError, Option, type Command } from "commander";
import { parseCurrency } from "../catalog/money.js";
import { resolveTimeZone } from "../catalog/time-zone.js";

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

function timeZoneArgument(text: string): string {
  try {
    return resolveTimeZone(text);
  } catch {
    throw new InvalidArgumentError("Give a time zone such as Europe/Berlin or America/New_York.");
  }
}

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
    .argument("<file>", "a product file")
    .option("--currency <code>", "for rows that name none", currencyArgument)
    .option("--locale <locale>", "how prices and dates are written in the file, and prices on the tag", localeArgument)
    .addOption(timeZoneOption.argParser(timeZoneArgument))
    .option("--qr <template>", "a QR code for rows with none, such as https://example.com/p/{sku}");
}
