import { hasPanelLm75, panel } from "shelfink:target";
import type { Status } from "../api.js";
import { BLACK, NO_INK, RED } from "../layout/display-list.js";
import { tuning } from "../memory.js";
import { changedRows } from "../raster/changes.js";
import type { PackedList } from "../raster/packed-list.js";
import { LM75_CONFIGURATION, LM75_CONVERSION_MS, LM75_SHUT_DOWN, toCelsius } from "../sensor/lm75-registers.js";
import { waveformCelsius } from "../sensor/range.js";
import { perform, query, receive, sendCommand, sendOverrides } from "./bus.js";
import { openFrame } from "./frame.js";
import { BUSY_RESPONSE_MS, type Step, type Wait } from "./panel.js";

const PANEL_SETTING = 0x00;
const POWER_OFF = 0x02;
const POWER_ON = 0x04;
const DEEP_SLEEP = 0x07;
const WRITE_FIRST_FRAME = 0x10;
const REFRESH = 0x12;
const WRITE_SECOND_FRAME = 0x13;
const WRITE_FIRST_WINDOW = 0x14;
const WRITE_SECOND_WINDOW = 0x15;
const REFRESH_WINDOW = 0x16;
const READ_TEMPERATURE = 0x40;
const TEMPERATURE_SENSOR = 0x41;
const WRITE_TO_LM75 = 0x42;
const READ_FROM_LM75 = 0x43;
const BORDER_AND_POLARITY = 0x50;
const DETECT_SUPPLY = 0x51;
const RESOLUTION = 0x61;
const FIRST_SOURCE_AND_GATE = 0x62;
const READ_STATUS = 0x71;
const CASCADE_SETTING = 0xe0;
const FORCE_TEMPERATURE = 0xe5;
const SUPPLY_LEVEL = 0xe6;
const BREAK_CHECK = 0xe7;

/** The power-on value less the source direction. Waveforms and voltages come from the panel's OTP. */
const BASIC_SETTING = 0x8b;
const SOURCES_RISING = 0x04;
const BLACK_AND_WHITE = 0x10;
const INTERNAL_SENSOR = 0x00;
const EXTERNAL_SENSOR = 0x80;
const POINTER_ONLY = 0x40;
const WITH_ONE_PARAMETER = 0x80;
const USE_FORCED_TEMPERATURE = 0x02;
const STATUS_IS_IDLE = 0x01;
const STATUS_POWER_IS_OFF = 0x02;
const STATUS_POWER_IS_ON = 0x04;
const STATUS_I2C_ERROR = 0x20;
/** The supply's levels are coded in steps of 100 mV from this. */
const SUPPLY_LEVEL_ZERO_MILLIVOLTS = 2200;
const SLEEP_CHECK_CODE = 0xa5;

/** `examine` switches the power on as late as it can. */
let isPowered = false;

function powerOn(): Wait | void {
  if (isPowered) return;
  isPowered = true;
  sendCommand(POWER_ON);
  return { settleMs: BUSY_RESPONSE_MS, busyAfter: "power on", mustBeBusy: true };
}

export function powerOff(): Wait {
  isPowered = false;
  sendCommand(POWER_OFF);
  return { settleMs: BUSY_RESPONSE_MS, busyAfter: "power off" };
}

export function readStatus(): number {
  const register = tuning.skipsReads ? 0 : query(READ_STATUS, 1)[0];
  // It has no bit that never changes, but the power cannot be both on and off.
  return register & STATUS_POWER_IS_ON && register & STATUS_POWER_IS_OFF ? 0 : register;
}

export function showsWork(register: number): boolean {
  return register > 0 && !(register & STATUS_IS_IDLE);
}

function bigEndian(first: number, second: number): number[] {
  return [first >> 8, first & 0xff, second >> 8, second & 0xff];
}

function checkSteps(status: Status): Step[] {
  // Each answer is ready once BUSY clears, and has a 1 in its lowest bit if all is well.
  const check = (command: number, record: (hasFailed: boolean) => void): Step[] => [
    (): Wait => perform(command),
    (): void => record(!(receive(1)[0] & 1)),
  ];
  const register = readStatus();
  status.readBack = register > 0;
  if (!register) return [];
  status.noHighVoltage = !(register & STATUS_POWER_IS_ON);
  let steps: Step[] = [];
  if (tuning.leastMillivolts) {
    sendCommand(SUPPLY_LEVEL, [(tuning.leastMillivolts - SUPPLY_LEVEL_ZERO_MILLIVOLTS) / 100]);
    steps = check(DETECT_SUPPLY, (hasFailed: boolean): unknown => (status.lowSupply = hasFailed));
  }
  if (!tuning.checksBreak) return steps;
  return steps.concat(check(BREAK_CHECK, (hasFailed: boolean): unknown => (status.cracked = hasFailed)));
}

/** Wakes the LM75 for one conversion. Left awake, it would draw far more than the whole label. */
function lm75Steps(status: Status): Step[] {
  const configure = (value: number): Wait =>
    perform(WRITE_TO_LM75, [WITH_ONE_PARAMETER | LM75_CONFIGURATION, value, 0]);
  return [
    (): Wait => configure(0),
    (): Wait => ({ settleMs: LM75_CONVERSION_MS }),
    (): Wait => perform(WRITE_TO_LM75, [POINTER_ONLY, 0, 0]),
    (): Wait => perform(READ_FROM_LM75),
    (): Wait => {
      const bytes = receive(2);
      const register = readStatus();
      if (register && !(register & STATUS_I2C_ERROR)) status.celsius = toCelsius(bytes);
      return configure(LM75_SHUT_DOWN);
    },
  ];
}

/** Shows what is in RAM. */
function displaySteps(status: Status, window?: number[]): Step[] {
  return [
    powerOn,
    (): Wait => {
      const celsius = waveformCelsius(status);
      if (celsius === undefined) sendCommand(TEMPERATURE_SENSOR, [INTERNAL_SENSOR]);
      else sendCommand(FORCE_TEMPERATURE, [Math.round(celsius) & 0xff]);
      sendCommand(CASCADE_SETTING, [celsius === undefined ? 0 : USE_FORCED_TEMPERATURE]);
      sendCommand(window ? REFRESH_WINDOW : REFRESH, window);
      status.refresh = window ? "partial" : "full";
      return { settleMs: BUSY_RESPONSE_MS, busyAfter: "refresh", timeoutMs: panel.refreshTimeoutMs, mustBeBusy: true };
    },
    powerOff,
  ];
}

export const busyLevel = 0;

export function examine(status: Status, sense: Step): Step[] {
  isPowered = false;
  status.readBack = readStatus() > 0;
  sendOverrides();
  sendCommand(PANEL_SETTING, [
    BASIC_SETTING | (panel.hasRed ? 0 : BLACK_AND_WHITE) | (tuning.mirrored ? 0 : SOURCES_RISING),
  ]);
  sendCommand(RESOLUTION, bigEndian(panel.sources, panel.gates));
  if (tuning.offsetBytes) sendCommand(FIRST_SOURCE_AND_GATE, bigEndian(8 * tuning.offsetBytes, 0));
  sendCommand(BORDER_AND_POLARITY, [tuning.borderByte]);
  // Painting takes seconds, so the power goes off again in between.
  return [sense, powerOn, (): Step[] | void => (status.readBack ? checkSteps(status) : undefined), powerOff];
}

export function readTemperature(status: Status, isExternal: boolean): Step[] {
  return [
    powerOn,
    (): Step[] => {
      sendCommand(TEMPERATURE_SENSOR, [isExternal ? EXTERNAL_SENSOR : INTERNAL_SENSOR]);
      if (hasPanelLm75 && isExternal) return lm75Steps(status);
      return [
        (): Wait => perform(READ_TEMPERATURE),
        (): void => {
          const degrees = receive(1)[0];
          // FF is also -1 °C, so the line must show that it is alive.
          if (readStatus()) status.celsius = toCelsius([degrees, 0]);
        },
      ];
    },
  ];
}

export function refreshGlass(status: Status, wanted: PackedList, previous?: PackedList): Step[] {
  let rows = previous && changedRows(wanted, previous, tuning);
  if (rows && rows.endRow - rows.firstRow > tuning.mostWindowRows!) rows = undefined;
  // A window takes whole rows, since the datasheet does not say how its X follows mirroring and an offset.
  const window = rows && bigEndian(0, rows.firstRow).concat(bigEndian(panel.sources, rows.endRow - rows.firstRow));
  const sendPlane = openFrame();
  // The datasheet asks for command 0x11 after the frames, but says that it can start a refresh, and no driver proven
  // on hardware sends it.
  sendCommand(window ? WRITE_FIRST_WINDOW : WRITE_FIRST_FRAME, window);
  // Without red ink, the first frame stands for the picture on the glass.
  sendPlane(!panel.hasRed && rows ? previous! : wanted, panel.hasRed || rows ? BLACK : NO_INK, rows);
  sendCommand(window ? WRITE_SECOND_WINDOW : WRITE_SECOND_FRAME, window);
  sendPlane(wanted, panel.hasRed ? RED : BLACK, rows);
  return displaySteps(status, window);
}

export function enterDeepSleep(): void {
  sendCommand(DEEP_SLEEP, [SLEEP_CHECK_CODE]);
}
