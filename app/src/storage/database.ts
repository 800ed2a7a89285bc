import { signal } from "@preact/signals";
import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB } from "idb";
import { holdsSamples } from "../history/totals.ts";
import { Problem } from "../problem.ts";
import { type Chunk, FORMAT_VERSION, type Hour, type Profile, type Recording } from "./schema.ts";

export interface Stores extends DBSchema {
  profiles: { key: string; value: Profile };
  hours: { key: [string, string, string]; value: Hour };
  recordings: { key: [string, string]; value: Recording };
  chunks: { key: [string, string, number]; value: Chunk };
  choices: { key: string; value: string };
}

/** Their keys begin with a profile's id. */
export const OWNED_STORES = ["hours", "recordings", "chunks"] as const;
const STORES = ["profiles", "choices", ...OWNED_STORES] as const;

export type Transaction = IDBPTransaction<Stores, typeof STORES, "readwrite">;

/** Goes up whenever this tab or another has written. */
export const revision = signal(0);
const otherTabs = new BroadcastChannel("harlab");
otherTabs.onmessage = () => revision.value++;

let connection: Promise<IDBPDatabase<Stores>> | undefined;

export function database(): Promise<IDBPDatabase<Stores>> {
  connection ??= open().catch((error: Error) => {
    connection = undefined;
    throw new Problem(
      error.name === "VersionError"
        ? "A newer version of the app has saved the history here. Close its tabs, and open it again online."
        : `This browser does not let the app store its history. Allow cookies and site data for this site, and reload. ${error.message}`,
    );
  });
  return connection;
}

async function open(): Promise<IDBPDatabase<Stores>> {
  const opened = await openDB<Stores>("harlab", FORMAT_VERSION, {
    upgrade(empty, earlierVersion) {
      // Later formats only add fields that a record may lack.
      if (earlierVersion) return;
      empty.createObjectStore("profiles", { keyPath: "id" });
      empty.createObjectStore("hours", { keyPath: ["profile", "hour", "run"] });
      empty.createObjectStore("recordings", { keyPath: ["profile", "id"] });
      empty.createObjectStore("chunks", { keyPath: ["profile", "recording", "index"] });
      empty.createObjectStore("choices");
    },
    blocking() {
      opened.close();
      connection = undefined;
    },
    terminated() {
      connection = undefined;
    },
  });
  return opened;
}

/** All of `work` is stored, or none of it. */
export async function write(work: (transaction: Transaction) => Promise<unknown>): Promise<void> {
  const transaction = (await database()).transaction(STORES, "readwrite");
  const done = transaction.done;
  done.catch(() => {}); // A failure is thrown below, once.
  try {
    await work(transaction);
    await done;
  } catch (error) {
    try {
      transaction.abort();
    } catch {
      // It has aborted itself.
    }
    throw transaction.error ?? error;
  }
  revision.value++;
  otherTabs.postMessage("written");
}

/** The keys that begin with these parts. An array sorts after any text or number. */
export const under = (...parts: string[]) => IDBKeyRange.bound(parts, [...parts, []]);

/** A profile's hours with samples, from those that begin with `first` to those with `last`. */
export async function readHours(profile: string, first: string, last: string): Promise<Hour[]> {
  const keys = IDBKeyRange.bound([profile, first], [profile, `${last}\uffff`]);
  return (await (await database()).getAll("hours", keys)).filter(holdsSamples);
}
