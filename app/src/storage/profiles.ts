import { trackedSeconds } from "../history/totals.ts";
import { Problem } from "../problem.ts";
import { database, OWNED_STORES, type Transaction, under, write } from "./database.ts";
import type { Body, Profile } from "./schema.ts";

/** Simulated and replayed time goes here, so that it is never taken for a person's. */
export const DEMO: Profile = {
  id: "demo",
  name: "Demo",
  body: { weight_kg: 70, height_cm: 175, age_years: 25, sex: "male" },
  reminder_minutes: 0,
};

const FIRST_NAME = "Me";

export function newProfile(name: string): Profile {
  return { id: crypto.randomUUID(), name, body: null, reminder_minutes: 0 };
}

export async function readProfiles(): Promise<Profile[]> {
  const profiles = await (await database()).getAll("profiles");
  return profiles.sort((a, b) => a.name.localeCompare(b.name));
}

/** There is always someone to track. */
export function ensureProfiles(): Promise<void> {
  return write(async (transaction) => {
    const store = transaction.objectStore("profiles");
    const ids = await store.getAllKeys();
    if (!ids.includes(DEMO.id)) await store.put(DEMO);
    if (ids.every((id) => id === DEMO.id)) await store.put(newProfile(FIRST_NAME));
  });
}

/** The profile that the app made by itself, if it is the only person and nobody has used it. */
export async function untouchedProfile(transaction: Transaction): Promise<Profile | undefined> {
  const profiles = await transaction.objectStore("profiles").getAll();
  const [own, ...others] = profiles.filter(({ id }) => id !== DEMO.id);
  if (others.length || own?.name !== FIRST_NAME || own.body || own.reminder_minutes)
    return undefined;
  const hours = await transaction.objectStore("hours").getAll(under(own.id));
  const recordings = await transaction.objectStore("recordings").count(under(own.id));
  return recordings || hours.some(trackedSeconds) ? undefined : own;
}

export function saveProfile(profile: Profile): Promise<void> {
  if (!profile.name) throw new Problem("Give a name.");
  checkBody(profile.body);
  return write(async (transaction) => {
    const store = transaction.objectStore("profiles");
    if (isNameTaken(profile, await store.getAll())) {
      throw new Problem(`Another profile is called ${profile.name} already.`);
    }
    await store.put(profile);
  });
}

export async function eraseProfiles(ids: string[]): Promise<void> {
  await write(async (transaction) => {
    for (const id of ids) {
      await transaction.objectStore("profiles").delete(id);
      for (const store of OWNED_STORES) await transaction.objectStore(store).delete(under(id));
    }
  });
  await ensureProfiles();
}

/** The own-data reader takes `P01` and `p1` for one person, so two profiles must differ by more. */
export function isNameTaken({ id, name }: Profile, profiles: Profile[]): boolean {
  const tidy = (text: string) =>
    text
      .normalize()
      .toLowerCase()
      .replace(/\s+/g, " ")
      .replace(/(^|\D)0+(?=\d)/g, "$1");
  return profiles.some((other) => other.id !== id && tidy(other.name) === tidy(name));
}

export function checkBody(body: Body | null): void {
  if (!body) return;
  for (const [field, [least, most]] of Object.entries(SITE.energy.ranges)) {
    const value = body[field as keyof typeof SITE.energy.ranges];
    const [quantity, unit] = field.split("_");
    if (value !== undefined && !(value >= least && value <= most)) {
      throw new Problem(`The ${quantity} must be from ${least} to ${most} ${unit}, not ${value}.`);
    }
  }
}
