import type { Driver } from "./panel.js";

/** Fails the type check if a module is not a driver. */
type Checked<Module extends Driver> = Module;

/** The build gives the firmware one of these as `shelfink:driver`. */
export type Drivers = Checked<typeof import("./ssd1680.js")> | Checked<typeof import("./ek79686.js")>;
