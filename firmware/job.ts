import type { Done, ShowOptions, Status } from "./api.js";
import type { Refresh } from "./plan/situation.js";
import type { Saved } from "./state/page.js";
import type { Content } from "./tag/content.js";

/** New tags for the label, whether they were typed or came in a frame. */
export interface Order {
  /** A frame's is still its body. */
  content: Content | string;
  options: ShowOptions;
  /** What is stored in one step with the content. */
  receipt: Saved;
  /** Nobody has yet laid its tags out to see that they fit. */
  isUnchecked?: boolean;
  /** Of typed tags, counting what the caller holds of them. */
  byteCount?: number;
}

/** One turn of the label. It is plain data, since a closure would keep its whole phase in RAM meanwhile. */
export interface Job {
  findings: Status;
  /** Until it has been stored. A job with none only sees to what is due. */
  order?: Order;
  /** What to say when an order has been carried out. */
  success?: string;
  done?: Done;
  /** What the planner found to be due. */
  refresh?: Refresh;
}

/** An error that ends a job. */
export interface Failure extends Error {
  /** The panel cannot be refreshed now, so another tag would fare no better. */
  isPanelFault?: boolean;
}

export type Finish = (failure?: Failure) => void;

/** These skip `catch`, so all that is known is that the code stopped. */
export const INTERRUPTED = "the update was interrupted by a lack of memory or stack, or by Ctrl-C";
