/** Stored recordings as files for `harlab predict` and `harlab train`. */

import { strToU8, zipSync } from "fflate";
import { readRows } from "../storage/recordings.ts";
import type { Profile, Recording } from "../storage/schema.ts";
import { hasName, slug } from "../wording.ts";
import { LABELS, timesOf, writeCsv } from "./csv.ts";
import { hasTooFewSamples } from "./remarks.ts";

const FOLDER = "recordings/app";
const DATASET = `app:
  source: {folder: ${FOLDER}}
  reader:
    _target_: harlab.datasets.folder.read
    columns: {${LABELS.map((name) => `${name}: ${name}`).join(", ")}}
`;

export async function csvFile(recording: Recording, profiles: Profile[]): Promise<File> {
  const { sensor, started, id } = recording;
  const activity = hasName(recording.activity) ? recording.activity : "unnamed";
  const person = profiles.find((each) => each.id === recording.profile)?.name ?? "";
  const csv = writeCsv(await readRows(recording), { ...recording, activity, person });
  const parts = [person, activity, sensor, started.slice(0, 10), id.slice(0, 8)];
  return new File([csv], `${parts.map(slug).join("_")}.csv`, { type: "text/csv" });
}

/** One with too few samples would make harlab refuse the whole data set. */
export async function fitToTrainOn(recordings: Recording[]): Promise<Recording[]> {
  const fit = [];
  for (const recording of recordings) {
    if (!hasTooFewSamples(timesOf(await readRows(recording)))) fit.push(recording);
  }
  return fit;
}

/** Unpacked in a workspace, it is the data set `app`. */
export async function datasetFile(recordings: Recording[], profiles: Profile[]): Promise<File> {
  const members: Record<string, Uint8Array> = { "conf/dataset/app.yaml": strToU8(DATASET) };
  for (const recording of recordings) {
    const file = await csvFile(recording, profiles);
    // The labels are in the file. A name without them is ASCII, and is the same after a rename.
    const name = `${recording.started.slice(0, 10)}_${recording.sensor}_${recording.id}.csv`;
    members[`${FOLDER}/${name}`] = new Uint8Array(await file.arrayBuffer());
  }
  const archive = zipSync(members) as Uint8Array<ArrayBuffer>;
  return new File([archive], "harlab-recordings.zip", { type: "application/zip" });
}
