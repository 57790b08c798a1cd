// The build runs this on a board file, and the label on what `label.set` is given.
import type { Settings } from "../api.js";
import type { Panel, Tuning } from "../panel/panel.js";
import { stepOf, type ControllerRules, type Span } from "./rules.js";

/** As text, which takes a label less RAM than a list. */
export const SETTING_NAMES =
  "rotation, mirror, invert, invertRed, sourceOffset, border, partial, partialsBeforeFull, maxWindowRows, " +
  "clearAfterHours, sleepMode, resetPulseMs, parkResetLow, chipSelectPerByte, unlock, readBack, minSupplyMillivolts, breakCheck, " +
  "booster, driveMillivolts, vcomMillivolts";

/** A panel mounted so that its picture must be turned clockwise by `rotation` degrees. */
export function quarterTurnsOf(panel: Panel, rotation: unknown): number {
  return (panel.quarterTurns + stepOf("rotation", rotation, [0, 270, 90])) & 3;
}

/** Checks settings against a panel, and fills in the defaults. Throws on the first that is wrong. */
export function tune(panel: Panel, settings: Settings, rules: ControllerRules): Tuning {
  const lacking = rules.lacking(panel).concat(panel.hasRed ? [] : ["invertRed", "clearAfterHours"]);
  for (const name of Object.keys(settings)) {
    const value = settings[name as keyof Settings];
    if (!SETTING_NAMES.split(", ").includes(name)) throw new Error(`there is no setting ${name}: use ${SETTING_NAMES}`);
    if (lacking.includes(name) && value !== undefined && value !== false) {
      throw new Error(name + " is not available on this panel");
    }
  }
  const flag = (name: keyof Settings, standard: boolean): boolean => {
    const value = settings[name] === undefined ? standard : settings[name];
    if (typeof value != "boolean") throw new Error(name + " must be true or false");
    return value && !lacking.includes(name);
  };
  const number = (name: keyof Settings, standard: number, span: Span): number => {
    const value = settings[name] === undefined ? standard : settings[name];
    stepOf(name, value, span);
    return lacking.includes(name) ? 0 : (value as number);
  };
  const borders = ["white", "black", "floating", "red"].slice(0, panel.hasRed ? 4 : 3);
  const border = borders.indexOf(settings.border === undefined ? "white" : settings.border);
  if (border < 0) throw new Error("border must be one of " + borders.join(", "));
  const partialsBeforeFull = number("partialsBeforeFull", 10, [1, 50, 1]);
  flag("unlock", false);
  const overrides = rules.overrides(settings);

  return {
    sources: panel.sources,
    gates: panel.gates,
    hasRed: panel.hasRed,
    quarterTurns: quarterTurnsOf(panel, number("rotation", 0, [0, 270, 90])),
    mirrored: flag("mirror", false),
    flipsBlack: flag("invert", false),
    flipsRed: flag("invertRed", false),
    offsetBytes: number("sourceOffset", 0, rules.offsets(panel)) / 8,
    borderByte: rules.borderBytes(panel)[border],
    mostPartials: flag("partial", false) ? partialsBeforeFull : 0,
    mostWindowRows: number("maxWindowRows", 256, [1, 1023, 1]),
    clearAfterSeconds: 3600 * number("clearAfterHours", 168, [0, 8760, 1]),
    sleepLosesRam: number("sleepMode", 1, [1, 2, 1]) == 2,
    pulseMs: number("resetPulseMs", 2, [1, 1000, 1]),
    parksResetLow: flag("parkResetLow", false),
    selectsEachByte: flag("chipSelectPerByte", false),
    skipsReads: !flag("readBack", true),
    leastMillivolts:
      settings.minSupplyMillivolts === 0
        ? 0
        : number("minSupplyMillivolts", 2500, [2200, rules.mostSupplyMillivolts, 100]),
    checksBreak: flag("breakCheck", true),
    overrides: overrides.length ? overrides : undefined,
  };
}
