import { Option } from "commander";

export const shopOption = new Option(
  "--shop <folder>",
  "the shop's key and labels (default: $SHELFINK_SHOP, or ~/.config/shelfink)",
);
