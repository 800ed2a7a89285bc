/** Whether the browser has promised not to clear what is stored. */

import { signal } from "@preact/signals";

export const isKept = signal(false);

const note = (answer?: Promise<boolean>) =>
  answer?.then(
    (promised) => {
      isKept.value = promised;
    },
    () => {},
  );

export const askToKeep = () => note(navigator.storage?.persist?.());

void note(navigator.storage?.persisted?.());
