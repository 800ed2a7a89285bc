/** What can become of the history in this browser, and the way to a copy. */

import { person } from "../session/choices.ts";
import { exportProfile } from "../storage/backup.ts";
import { isKept } from "../storage/persistence.ts";
import { Button } from "./controls.tsx";
import { handOver } from "./hand-over.ts";

// Only Apple's engine has it, which every browser on an iPhone uses.
const { standalone } = navigator as { standalone?: boolean };
const isOnIphone = standalone !== undefined || /iPhone|iPad/.test(navigator.userAgent);

function advice(): string | undefined {
  if (standalone) {
    return "This Home Screen copy has storage of its own, and deleting it deletes its history. To bring history from Safari, save a backup there and import it under Profiles.";
  }
  if (isKept.value) return undefined;
  return isOnIphone
    ? "Safari may clear this history after a week without a visit. Added to the Home Screen, the app keeps it, but has storage of its own: save a backup here, and import it there."
    : "This browser has not promised to keep the history, and may clear it when it is short of space or the app goes unused.";
}

export function BackupAdvice() {
  const text = advice();
  if (!text) return null;
  return (
    <section class="card" aria-labelledby="backup">
      <h2 id="backup">Keep a copy</h2>
      <p class="hint">{text}</p>
      <Button onPress={async () => handOver(await exportProfile(person.value))}>
        Save a backup of {person.value.name}
      </Button>
    </section>
  );
}
