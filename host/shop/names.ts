import { quote, ShelfinkError } from "../errors.js";
import type { LabelRecord } from "./records.js";

export function describeLabel({ id, name }: Pick<LabelRecord, "id" | "name">): string {
  return name ? `${id} ${quote(name)}` : id;
}

/** Gives a function that finds a label by its id or else its name, in any letter case. */
export function labelFinder(labels: LabelRecord[]): (given: string) => LabelRecord {
  const plain = (text: string): string => text.normalize("NFC").replace(/\s+/g, " ").trim().toLowerCase();
  const byId = new Map(labels.map((label) => [label.id, label]));
  const byName = new Map<string, LabelRecord[]>();
  for (const label of labels.filter(({ name }) => name))
    byName.set(plain(label.name!), [...(byName.get(plain(label.name!)) ?? []), label]);
  return (given) => {
    const found = byId.has(plain(given)) ? [byId.get(plain(given))!] : (byName.get(plain(given)) ?? []);
    if (found.length === 1) return found[0];
    const ids = found.map(({ id }) => id).join(", ");
    throw new ShelfinkError(
      ids ? `several labels are named ${quote(given)}: give one of ${ids}` : `the shop has no label ${quote(given)}`,
    );
  };
}

/** The labels that are named, or else all of them. */
export function chooseLabels(labels: LabelRecord[], names: string[] | undefined): LabelRecord[] {
  return names ? [...new Set(names.map(labelFinder(labels)))] : labels;
}
