/** The screen has to stay on in a pocket, where a stray touch could stop or erase something. */

import { signal } from "@preact/signals";
import { useState } from "preact/hooks";
import { notices } from "../notices.ts";
import { capture } from "../session/capture.ts";
import { title } from "../wording.ts";
import { Modal } from "./controls.tsx";
import { Icon } from "./icon.tsx";

// A touch that lands far along the slider is cloth, not a thumb that slid there.
const LONGEST_JUMP = 40;

const isLocked = signal(false);

function setLocked(value: boolean): void {
  isLocked.value = value;
}

export function PocketLock() {
  return (
    <button
      type="button"
      class="lock"
      aria-label="Lock for the pocket"
      onClick={() => setLocked(true)}
    >
      <Icon name="lock" />
      Lock
    </button>
  );
}

/** It stays when a recording ends, as the phone is still in the pocket then. */
export function PocketCover() {
  const [slid, setSlid] = useState(0);
  const slide = (slider: HTMLInputElement) => {
    if (slider.valueAsNumber - slid > LONGEST_JUMP) slider.valueAsNumber = slid;
    setSlid(slider.valueAsNumber % 100);
    if (slider.valueAsNumber === 100) setLocked(false);
  };
  if (!isLocked.value) return null;
  const state = capture.value
    ? `${title(capture.value.purpose)}. Leave the screen on.`
    : "Stopped.";
  return (
    <Modal label="Locked for the pocket" look="cover" onClose={() => setLocked(false)}>
      <Icon name="lock" />
      <p role="status">{[state, ...notices.value.map(({ text }) => text)].join(" ")}</p>
      <label>
        <input
          type="range"
          step={5}
          value={slid}
          onInput={(event) => slide(event.currentTarget)}
          onPointerUp={() => setSlid(0)}
        />
        Slide to unlock
      </label>
    </Modal>
  );
}
