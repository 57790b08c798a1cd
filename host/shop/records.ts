import { z } from "zod";
import { LABEL_ID } from "../link/keys.js";
import { panelSchema } from "../target/panels.js";

const counter = z.uint32();

/** One of the tags in a frame. */
const entrySchema = z.object({
  /** Of the tag's text. */
  digest: z.string(),
  /** Its price or notice, as it is shown. */
  text: z.string(),
  /** Its row's, in minor units, even where a notice is shown instead. */
  price: z.number(),
  currency: z.string(),
  starts: z.number().optional(),
  ends: z.number().optional(),
});

const productSchema = z.object({
  sku: z.string(),
  regular: entrySchema,
  schedule: z.array(entrySchema),
  /** The digest of the second page's text. */
  page: z.string().optional(),
});

const sentSchema = z.object({
  counter,
  /** When it was signed. */
  at: z.number(),
  body: z.base64(),
  /** The panel and rotation that its tags were prepared for. */
  target: z.string(),
  timeZone: z.string(),
  /** With none, it leaves the glass white. */
  product: productSchema.optional(),
});

// Fields that this release does not know are kept.
export const recordSchema = z.looseObject({
  id: z.string().regex(LABEL_ID),
  name: z.string().optional(),
  /** The chip's. */
  serial: z.string().optional(),
  board: z.string(),
  panel: z.string(),
  /** All of a panel that is not built in, since its file may change while the label's image does not. */
  ownPanel: panelSchema.optional(),
  rotation: z.number().optional(),
  /** The absolute paths of the layout files in its image. */
  layouts: z.array(z.string()).optional(),
  link: z.enum(["bluetooth", "wifi", "wire"]),
  sha256: z.boolean(),
  sku: z.string().optional(),
  /** The highest that was ever signed for it. It is stored before a frame leaves. */
  counter,
  /** The newest tag frame that was signed for it. */
  sent: sentSchema.optional(),
  /** Its newest true report in hex, and when this computer first had that one. */
  heard: z.object({ report: z.hex(), at: z.number() }).optional(),
  /** What its clock was last set to. A report does not tell it. */
  utcOffsetMinutes: z.number().optional(),
});

type Known<Loose> = { [Key in keyof Loose as string extends Key ? never : Key]: Loose[Key] };
export type LabelRecord = Known<z.infer<typeof recordSchema>>;
export type Sent = z.infer<typeof sentSchema>;
export type SentProduct = z.infer<typeof productSchema>;
export type SentEntry = z.infer<typeof entrySchema>;
