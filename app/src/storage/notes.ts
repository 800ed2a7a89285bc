/** Small notes in web storage. Nothing depends on them, as it may be full, blocked or cleared. */

type Area = "localStorage" | "sessionStorage";

export function readNote(area: Area, key: string): unknown {
  try {
    return JSON.parse(globalThis[area].getItem(key) ?? "");
  } catch {
    return undefined;
  }
}

/** With no `note`, it erases the one that is there. */
export function writeNote(area: Area, key: string, note?: object): void {
  try {
    if (note) globalThis[area].setItem(key, JSON.stringify(note));
    else globalThis[area].removeItem(key);
  } catch {
    // Full or blocked storage is reported where the history is saved.
  }
}
