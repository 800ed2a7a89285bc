/** Who is tracked, and by which sensor. */

import { computed, signal } from "@preact/signals";
import { devicesFor } from "../engine/fusion.ts";
import { notify, report } from "../notices.ts";
import { Problem } from "../problem.ts";
import { phone } from "../sensors/phone.ts";
import { RESPECK, THINGY } from "../sensors/protocols.ts";
import { simulated } from "../sensors/simulated.ts";
import type { Source } from "../sensors/source.ts";
import { Wearable, wearing } from "../sensors/wearable.ts";
import { database, revision, write } from "../storage/database.ts";
import { DEMO, ensureProfiles, readProfiles } from "../storage/profiles.ts";
import type { Profile } from "../storage/schema.ts";

const respeck = new Wearable(RESPECK);
const thingy = new Wearable(THINGY);

export const SENSORS = {
  phone: { name: "This phone", wearables: [] },
  respeck: { name: "Respeck", wearables: [respeck] },
  thingy: { name: "Thingy", wearables: [thingy] },
  both: { name: "Respeck and Thingy", wearables: [respeck, thingy] },
  replay: { name: "Replay", wearables: [] },
  simulated: { name: "Simulated signal", wearables: [] },
} satisfies Record<string, { name: string; wearables: Wearable[] }>;
export type Sensor = keyof typeof SENSORS;

export const MODEL_DEVICES = devicesFor(SITE.model.channels.length);

export const sensor = signal<Sensor>(MODEL_DEVICES > 1 ? "both" : "phone");
export const replayed = signal<{ name: string; source: Source } | undefined>(undefined);
export const isDemo = computed(() => sensor.value === "replay" || sensor.value === "simulated");

export const profiles = signal<Profile[]>([]);
export const people = computed(() => profiles.value.filter(({ id }) => id !== DEMO.id));
const personId = signal<string | undefined>(undefined);
export const person = computed(
  () => people.value.find(({ id }) => id === personId.value) ?? people.value[0] ?? DEMO,
);
/** Whose history the chosen sensor adds to. */
export const tracked = computed(() =>
  isDemo.value ? (profiles.value.find(({ id }) => id === DEMO.id) ?? DEMO) : person.value,
);

export async function loadChoices(): Promise<void> {
  const stored = await database();
  // With full storage, what is there must still open, so that it can be exported or erased.
  await ensureProfiles().catch(report);
  personId.value = await stored.get("choices", "person");
  const name = await stored.get("choices", "sensor");
  if (name && name in SENSORS) sensor.value = name as Sensor;
  const refresh = async () => {
    const latest = await readProfiles();
    if (JSON.stringify(latest) !== JSON.stringify(profiles.peek())) profiles.value = latest;
    // Fix the choice, or a new name that sorts first would take over the tracking.
    const { id, name } = person.peek();
    if (id === personId.peek() || id === DEMO.id) return;
    if (personId.peek()) notify("person", `${name} is now selected.`);
    await choosePerson(id).catch(report);
  };
  await refresh();
  revision.subscribe(() => void refresh().catch(report));
}

export function choosePerson(id: string): Promise<void> {
  personId.value = id;
  return write((transaction) => transaction.objectStore("choices").put(id, "person"));
}

export function chooseSensor(name: Sensor): Promise<void> {
  sensor.value = name;
  const wanted: Wearable[] = SENSORS[name].wearables;
  for (const wearable of [respeck, thingy]) if (!wanted.includes(wearable)) wearable.forget();
  return write((transaction) => transaction.objectStore("choices").put(name, "sensor"));
}

export function chosenSource(): Source {
  if (!people.value.length)
    throw new Problem("No profile could be stored. Free some space, and reload.");
  switch (sensor.value) {
    case "phone":
      return phone;
    case "simulated":
      return simulated(MODEL_DEVICES);
    case "replay":
      if (!replayed.value) throw new Problem("Choose a recording to replay, under Sensors.");
      return replayed.value.source;
    default:
      return wearing(...SENSORS[sensor.value].wearables);
  }
}
