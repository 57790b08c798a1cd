import { hasPanelLm75, panel } from "shelfink:target";
import type { Status } from "../api.js";
import { BLACK, RED } from "../layout/display-list.js";
import { tuning } from "../memory.js";
import type { PackedList } from "../raster/packed-list.js";
import { LM75_CONFIGURATION, LM75_CONVERSION_MS, LM75_SHUT_DOWN, toCelsius } from "../sensor/lm75-registers.js";
import { waveformCelsius } from "../sensor/range.js";
import { perform, query, sendCommand, sendOverrides } from "./bus.js";
import { openFrame } from "./frame.js";
import { BUSY_RESPONSE_MS, type Step, type Wait } from "./panel.js";

const DRIVER_OUTPUT = 0x01;
const DEEP_SLEEP = 0x10;
const DATA_ENTRY_MODE = 0x11;
const SOFTWARE_RESET = 0x12;
const DETECT_HIGH_VOLTAGE = 0x14;
const DETECT_SUPPLY = 0x15;
const TEMPERATURE_SENSOR = 0x18;
const WRITE_TEMPERATURE = 0x1a;
const READ_TEMPERATURE = 0x1b;
const WRITE_TO_LM75 = 0x1c;
const ACTIVATE = 0x20;
const UPDATE_OPTIONS = 0x21;
const UPDATE_SEQUENCE = 0x22;
const WRITE_BLACK_RAM = 0x24;
const WRITE_RED_RAM = 0x26;
const READ_DISPLAY_OPTIONS = 0x2d;
const READ_STATUS = 0x2f;
const BORDER = 0x3c;
const X_WINDOW = 0x44;
const Y_WINDOW = 0x45;
const X_COUNTER = 0x4e;
const Y_COUNTER = 0x4f;

const X_RISING_Y_FALLING = 0x01;
const X_RISING_Y_RISING = 0x03;
const BORDER_UNDRIVEN = 0x80;
const SOURCES_FROM_S8 = 0x80;
const EXTERNAL_SENSOR = 0x48;
const INTERNAL_SENSOR = 0x80;
const WITH_ONE_PARAMETER = 0x40;
const SEVEN_TRIES_OF_20_MS = 0x17;
/** The bits of the status that never change, and what they are: zeros, and the chip's id. */
const STATUS_FIXED_BITS = 0xcb;
const STATUS_FIXED_VALUE = 0x01;
const STATUS_BUSY = 0x04;
const STATUS_LOW_SUPPLY = 0x10;
const STATUS_NO_HIGH_VOLTAGE = 0x20;
/** The supply's levels are coded in steps of 100 mV from this. */
const SUPPLY_LEVEL_ZERO_MILLIVOLTS = 1900;
/** What the register holds until a reading replaces it. */
const POWER_ON_TEMPERATURE = 0x7ff0;
const ODD_SIXTEENTH = 0x10;
const SOFTWARE_RESET_MS = 10;
const SLEEP_KEEPING_RAM = 0x01;
const SLEEP_LOSING_RAM = 0x03;

// Sequences. F7 and FF are never used, because they would replace the temperature that was written.
const CLOCK_ON = 0x80;
const CLOCK_OFF = 0x01;
const POWER_ON = 0xc0;
const POWER_OFF = 0x03;
const LOAD_WAVEFORM = 0x91;
const SENSE_AND_LOAD_WAVEFORM = 0xb1;
const DISPLAY = 0xc7;
const MODE_2 = 0x08;

const LAST_GATE = panel.gates - 1;

function runSequence(sequence: number, busyAfter: string, mustBeBusy?: boolean, timeoutMs?: number): Wait {
  sendCommand(UPDATE_SEQUENCE, [sequence]);
  sendCommand(ACTIVATE);
  return { settleMs: BUSY_RESPONSE_MS, busyAfter, mustBeBusy, timeoutMs };
}

export function powerOff(): Wait {
  return runSequence(POWER_OFF, "power off");
}

export function readStatus(): number {
  const register = tuning.skipsReads ? 0 : query(READ_STATUS, 1)[0];
  return (register & STATUS_FIXED_BITS) == STATUS_FIXED_VALUE ? register : 0;
}

export function showsWork(register: number): boolean {
  return !!(register & STATUS_BUSY);
}

/** Says which gates and sources the glass has. Drivers that are proven on hardware do so before they touch the RAM. */
export function setOutputs(): void {
  sendCommand(DRIVER_OUTPUT, [LAST_GATE & 0xff, LAST_GATE >> 8, 0]);
  sendCommand(UPDATE_OPTIONS, [0, tuning.offsetBytes ? 0 : SOURCES_FROM_S8]);
}

/** Sets the window, and the counters to the start of one of the picture's rows. */
export function pointAtRow(row: number): void {
  const isMirrored = tuning.mirrored;
  // With an offset the sources are counted from S0, which is one byte before S8.
  const firstByte = tuning.offsetBytes ? 1 + tuning.offsetBytes : 0;
  if (isMirrored) row = LAST_GATE - row;
  setOutputs();
  sendCommand(DATA_ENTRY_MODE, [isMirrored ? X_RISING_Y_FALLING : X_RISING_Y_RISING]);
  sendCommand(X_WINDOW, [firstByte, firstByte + ((panel.sources - 1) >> 3)]);
  sendCommand(
    Y_WINDOW,
    isMirrored ? [LAST_GATE & 0xff, LAST_GATE >> 8, 0, 0] : [0, 0, LAST_GATE & 0xff, LAST_GATE >> 8],
  );
  sendCommand(X_COUNTER, [firstByte]);
  sendCommand(Y_COUNTER, [row & 0xff, row >> 8]);
}

export function loadWaveform(status: Status, mode: number): Wait {
  const celsius = waveformCelsius(status);
  if (celsius === undefined) sendCommand(TEMPERATURE_SENSOR, [INTERNAL_SENSOR]);
  else sendCommand(WRITE_TEMPERATURE, [Math.floor(celsius) & 0xff, Math.floor(celsius * 256) & 0xf0]);
  return runSequence(mode | (celsius === undefined ? SENSE_AND_LOAD_WAVEFORM : LOAD_WAVEFORM), "loading the waveform");
}

/** Shows what is in RAM. Power-on values differ between panels, so every register that matters is set. */
export function displaySteps(status: Status, mode: number): Step[] {
  const display = (): Wait => {
    sendCommand(BORDER, [mode ? BORDER_UNDRIVEN : tuning.borderByte]);
    // A waveform brings its own voltages, so these come after it.
    sendOverrides();
    status.refresh = mode ? "partial" : "full";
    return runSequence(mode | DISPLAY, "refresh", true, panel.refreshTimeoutMs);
  };
  // Reading its own sensor has loaded the full waveform for that temperature.
  const isLoaded = !mode && status.sensor == "panel" && waveformCelsius(status) == status.celsius;
  return isLoaded ? [display] : [(): Wait => loadWaveform(status, mode), display];
}

/** Whether the answer to `READ_DISPLAY_OPTIONS` marks any waveform as one for display mode 2. */
export function hasPartialWaveform(options: number[]): boolean {
  return (options[2] | options[3] | options[4] | options[5] | (options[6] & 0x0f)) > 0;
}

/** Wakes the LM75 for one conversion around `measure`. Left awake, it would draw far more than the whole label. */
function withLm75(measure: Step[]): Step[] {
  const clockOn = (): Wait => runSequence(CLOCK_ON, "clock on");
  const configure = (value: number): Wait =>
    perform(WRITE_TO_LM75, [WITH_ONE_PARAMETER | LM75_CONFIGURATION, value, 0]);
  const before: Step[] = [
    clockOn,
    (): Wait => configure(0),
    (): Wait => ({ settleMs: LM75_CONVERSION_MS }),
    // Points it back at its temperature register.
    (): Wait => perform(WRITE_TO_LM75, [0, 0, 0]),
  ];
  return before
    .concat(measure)
    .concat([clockOn, (): Wait => configure(LM75_SHUT_DOWN), (): Wait => runSequence(CLOCK_OFF, "clock off")]);
}

export const busyLevel = 1;

export function examine(status: Status, sense: Step): Step[] {
  return [
    (): Wait => {
      sendCommand(SOFTWARE_RESET);
      return { settleMs: SOFTWARE_RESET_MS, busyAfter: "software reset" };
    },
    (): Wait => {
      sendOverrides();
      // The checks need the power on. It also proves that commands arrive and BUSY works, before the glass is touched.
      return runSequence(POWER_ON, "power on", true);
    },
    (): Wait | void => (tuning.skipsReads ? undefined : perform(DETECT_HIGH_VOLTAGE, [SEVEN_TRIES_OF_20_MS])),
    (): Wait | void =>
      tuning.leastMillivolts && !tuning.skipsReads
        ? perform(DETECT_SUPPLY, [(tuning.leastMillivolts - SUPPLY_LEVEL_ZERO_MILLIVOLTS) / 100])
        : undefined,
    (): Wait => {
      const register = readStatus();
      status.readBack = register > 0;
      if (register) {
        status.noHighVoltage = !!(register & STATUS_NO_HIGH_VOLTAGE);
        if (tuning.leastMillivolts) status.lowSupply = !!(register & STATUS_LOW_SUPPLY);
      }
      return powerOff();
    },
    sense,
  ];
}

export function readTemperature(status: Status, isExternal: boolean): Step[] {
  const measure: Step[] = [
    (): Wait => {
      sendCommand(TEMPERATURE_SENSOR, [isExternal ? EXTERNAL_SENSOR : INTERNAL_SENSOR]);
      return runSequence(SENSE_AND_LOAD_WAVEFORM, "reading the temperature");
    },
    (): void => {
      const bytes = query(READ_TEMPERATURE, 2);
      // This controller does not report a missing LM75. Its idle lines give all zeros or all ones, and no LM75
      // gives an odd sixteenth of a degree.
      if (isExternal && (bytes[1] & ODD_SIXTEENTH || !(bytes[0] | bytes[1]))) return;
      if (((bytes[0] << 8) | bytes[1]) == POWER_ON_TEMPERATURE) return;
      // A dead line gives 00 or FF, so with those it must show that it is alive.
      if (bytes[0] % 0xff || readStatus()) status.celsius = toCelsius(bytes);
    },
  ];
  return hasPanelLm75 && isExternal ? withLm75(measure) : measure;
}

export function refreshGlass(status: Status, wanted: PackedList, previous?: PackedList): Step[] {
  if (previous && status.readBack && !hasPartialWaveform(query(READ_DISPLAY_OPTIONS, 7))) {
    status.notes.push("this panel has no partial waveform, so the refresh is full");
    previous = undefined;
  }
  const sendPlane = openFrame();
  pointAtRow(0);
  sendCommand(WRITE_BLACK_RAM);
  sendPlane(wanted, BLACK);
  // At the end of the window the counters have come round to its start.
  sendCommand(WRITE_RED_RAM);
  // Without red ink, the second RAM stands for the picture on the glass. Drawing that afresh each time depends
  // neither on what sleep kept nor on whether the controller swaps its RAMs.
  sendPlane(previous || wanted, panel.hasRed ? RED : BLACK);
  return displaySteps(status, previous ? MODE_2 : 0);
}

export function enterDeepSleep(losesRam?: boolean): void {
  sendCommand(DEEP_SLEEP, [losesRam ? SLEEP_LOSING_RAM : SLEEP_KEEPING_RAM]);
}
