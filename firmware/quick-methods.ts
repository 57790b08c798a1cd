// The build turns each call of these methods on a string into one by its quick name, which Espruino finds sooner.
import { assign } from "./objects.js";

assign(String.prototype, { quickSlice: "".slice, quickCharCodeAt: "".charCodeAt, quickIncludes: "".includes });
