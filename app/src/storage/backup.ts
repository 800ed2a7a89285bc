/** A profile with all that belongs to it, as one JSON file. */

import * as v from "valibot";
import { trackedSeconds } from "../history/totals.ts";
import { Problem } from "../problem.ts";
import { textOf } from "../text.ts";
import { slug } from "../wording.ts";
import { database, OWNED_STORES, under, write } from "./database.ts";
import { checkBody, isNameTaken, untouchedProfile } from "./profiles.ts";
import { Backup, FORMAT_VERSION, type Profile } from "./schema.ts";

const FORMAT = "harlab-app-profile";
const Heading = v.object({ format: v.literal(FORMAT), format_version: v.number() });

export async function exportProfile(profile: Profile): Promise<File> {
  const transaction = (await database()).transaction(OWNED_STORES);
  const content: Record<string, unknown> = {
    format: FORMAT,
    format_version: FORMAT_VERSION,
    profile,
  };
  for (const store of OWNED_STORES) {
    const records = await transaction.objectStore(store).getAll(under(profile.id));
    content[store] = records.map(({ profile: _, ...record }) => record);
  }
  const name = `harlab-${slug(profile.name)}.json`;
  return new File([JSON.stringify(content)], name, { type: "application/json" });
}

/** What an import added: seconds of history, and a number of recordings. */
export interface Imported {
  profile: Profile;
  seconds: number;
  recordings: number;
  hasReplaced: boolean;
}

/**
 * Add what is missing and change nothing that is newer, so that importing twice does no harm. With
 * `mayReplace`, a new person takes the place of an untouched profile.
 */
export async function importProfile(file: File, mayReplace: boolean): Promise<Imported> {
  const backup = await readBackup(file);
  const added = { profile: backup.profile, seconds: 0, recordings: 0, hasReplaced: false };
  const { id } = backup.profile;
  await write(async (transaction) => {
    const [profiles, hours] = [
      transaction.objectStore("profiles"),
      transaction.objectStore("hours"),
    ];
    const known = await profiles.get(id);
    const untouched = mayReplace && !known && (await untouchedProfile(transaction));
    if (untouched) {
      await Promise.all([profiles.delete(untouched.id), hours.delete(under(untouched.id))]);
      added.hasReplaced = true;
    }
    added.profile = known ?? withFreeName(backup.profile, await profiles.getAll());
    await profiles.put(added.profile);
    for (const hour of backup.hours) {
      const own = await hours.get([id, hour.hour, hour.run]);
      if (own && own.spanned_seconds >= hour.spanned_seconds) continue;
      await hours.put({ ...hour, profile: id });
      added.seconds += trackedSeconds(hour) - (own ? trackedSeconds(own) : 0);
    }
    const recordings = transaction.objectStore("recordings");
    for (const recording of backup.recordings) {
      const own = await recordings.get([id, recording.id]);
      if (own && own.seconds >= recording.seconds) continue;
      await recordings.put({ ...recording, profile: id });
      added.recordings++;
    }
    for (const chunk of backup.chunks)
      await transaction.objectStore("chunks").put({ ...chunk, profile: id });
  });
  return added;
}

async function readBackup(file: File): Promise<Backup> {
  try {
    const content: unknown = JSON.parse(await textOf(file));
    if (!v.is(Heading, content)) throw new Problem("It is not a profile that this app exported.");
    if (content.format_version > FORMAT_VERSION) {
      throw new Problem(`It has format ${content.format_version}; update the app to read it.`);
    }
    const { success, output, issues } = v.safeParse(Backup, content, { abortEarly: true });
    if (!success) throw new Problem(`Its ${v.getDotPath(issues[0])} is missing or wrong.`);
    checkBody(output.profile.body);
    return output;
  } catch (error) {
    const cause = error instanceof Problem ? error.message : "It is not JSON, or it is cut short.";
    throw new Problem(`Nothing was imported from ${file.name}. ${cause}`);
  }
}

function withFreeName(profile: Profile, present: Profile[]): Profile {
  let renamed = profile;
  for (let number = 2; isNameTaken(renamed, present); number++) {
    renamed = { ...profile, name: `${profile.name} (${number})` };
  }
  return renamed;
}
