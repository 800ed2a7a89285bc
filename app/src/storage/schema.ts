/** Everything that is stored or exported. A change here needs a new version, and a migration. */

import * as v from "valibot";
import { ROWS } from "../recording/csv.ts";
import { oneLine } from "../wording.ts";

export const FORMAT_VERSION = 3;
export const LONGEST_NAME = 40;

const Id = v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/));
const Amount = v.pipe(v.number(), v.minValue(0), v.maxValue(1e9));
const Label = v.pipe(v.string(), v.maxLength(200), v.transform(oneLine));
/** One that is blank once it is tidied must not cost its owner the whole backup. */
const Name = v.pipe(
  Label,
  v.transform((text) => text || "unnamed"),
);

/** Only the weight is used. Formats 1 and 2 have all four. */
const Body = v.object({
  weight_kg: Amount,
  height_cm: v.optional(Amount),
  age_years: v.optional(Amount),
  sex: v.optional(v.picklist(["male", "female"])),
});

const Profile = v.object({
  id: Id,
  name: Name,
  body: v.nullable(Body),
  /** 0 for no reminder. */
  reminder_minutes: Amount,
});

const Totals = v.object({
  seconds: v.record(Label, Amount),
  /** Of those seconds, the ones that a model with activities classified. Format 1 has none. */
  seconds_by_activity: v.optional(v.record(Label, Amount)),
  /** The same seconds by their estimated METs, if those were estimated. From format 3 on. */
  seconds_by_intensity: v.optional(v.record(Label, Amount)),
  /** With tracking on. What is in no class, and was worn, was not tracked. */
  spanned_seconds: Amount,
  not_worn_seconds: Amount,
  steps: Amount,
  met_seconds: Amount,
  net_met_seconds: Amount,
});

/** Each run of tracking has its own, so no two writers share one and a rewrite is harmless. */
const Hour = v.object({
  hour: v.pipe(
    v.string(),
    v.regex(/^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T([01]\d|2[0-3])$/),
  ),
  run: Id,
  ...Totals.entries,
});

const Recording = v.object({
  id: Id,
  started: v.pipe(v.string(), v.isoTimestamp()),
  /** Until its last sample. */
  seconds: Amount,
  /** The time that has samples, the time that has none, and what else cut it short. From format 3. */
  recorded_seconds: v.optional(Amount),
  lost_seconds: v.optional(Amount),
  cut_short: v.optional(v.picklist(["hidden", "unfinished"])),
  sensor: Id,
  activity: Name,
  breathing: Label,
  placement: Label,
});

/** A second or so of a recording's samples. */
const Chunk = v.object({
  recording: Id,
  index: Amount,
  rows: v.pipe(v.string(), v.regex(ROWS)),
});

export const Backup = v.object({
  profile: Profile,
  hours: v.array(Hour),
  recordings: v.array(Recording),
  chunks: v.array(Chunk),
});

/** In the database, a record names the profile that it belongs to. */
type Owned<Schema extends v.GenericSchema> = v.InferOutput<Schema> & { profile: string };

export type Body = v.InferOutput<typeof Body>;
export type Profile = v.InferOutput<typeof Profile>;
export type Totals = v.InferOutput<typeof Totals>;
export type Hour = Owned<typeof Hour>;
export type Recording = Owned<typeof Recording>;
export type Chunk = Owned<typeof Chunk>;
export type Backup = v.InferOutput<typeof Backup>;
