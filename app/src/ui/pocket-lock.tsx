/** The screen has to stay on in a pocket, where a stray touch could stop or erase something. */

import { signal } from "@preact/signals";
import { useRef, useState } from "preact/hooks";
import { notices } from "../notices.ts";
import { capture } from "../session/capture.ts";
import { progress } from "../session/recording.ts";
import { TOO_SPARSE } from "../session/trace.ts";
import { live, type NoAnswer } from "../session/tracking.ts";
import { MAY_SLEEP, maySleep } from "../session/wake-lock.ts";
import { title } from "../wording.ts";
import { Modal } from "./controls.tsx";
import { Icon } from "./icon.tsx";
import { useTime } from "./stored.ts";

// A touch that lands far along the slider is cloth, not a thumb that slid there.
const LONGEST_JUMP = 40;
const THUMB_PIXELS = 60;
const WITHOUT_ANSWER: Record<NoAnswer, string> = {
  listening: "Listening…",
  "no signal": "No signal.",
  "weak signal": "Weak signal: too few samples come, so nothing counts.",
  "not worn": "Not worn: nothing has moved.",
};

export const isLocked = signal(false);

export function setLocked(value: boolean): void {
  isLocked.value = value;
}

/** It stays when a recording ends, as the phone is still in the pocket then. */
export function PocketCover() {
  if (!isLocked.value) return null;
  return (
    <Modal label="Locked for the pocket" look="cover">
      <Icon name="lock" />
      <Status />
      <Slider />
    </Modal>
  );
}

function Status() {
  const warnings = [capture.value && maySleep.value && MAY_SLEEP];
  const lines = [stateAt(useTime(500)), ...warnings, ...notices.value.map(({ text }) => text)];
  return <p role="status">{lines.filter(Boolean).join(" ")}</p>;
}

function stateAt(time: number): string {
  if (!capture.value) return "Stopped.";
  const { purpose, traces } = capture.value;
  const silent = traces.filter((trace) => trace.isSilent(time)).map(({ device }) => device);
  if (silent.length) return `No signal from the ${silent.join(" or the ")}.`;
  if (purpose === "tracking") {
    if (typeof live.value === "string") return WITHOUT_ANSWER[live.value];
  } else {
    if ((progress.value?.elapsed ?? 0) < 0) return "Get ready.";
    if (traces.some(({ isSparse }) => isSparse)) return TOO_SPARSE;
  }
  return maySleep.value ? "" : `${title(purpose)}. Leave the screen on.`;
}

function Slider() {
  const [slid, setSlid] = useState(0);
  const isStray = useRef(false);
  const slide = (slider: HTMLInputElement) => {
    if (isStray.current || slider.valueAsNumber - slid > LONGEST_JUMP) slider.valueAsNumber = slid;
    setSlid(slider.valueAsNumber);
    if (slider.valueAsNumber === 100) setLocked(false);
  };
  return (
    <label>
      <input
        type="range"
        step={5}
        value={slid}
        onPointerDown={({ clientX, currentTarget }) => {
          isStray.current = clientX - currentTarget.getBoundingClientRect().left > THUMB_PIXELS;
          setSlid(0);
        }}
        onKeyDown={() => {
          isStray.current = false;
        }}
        onInput={(event) => slide(event.currentTarget)}
        onPointerUp={() => setSlid(0)}
      />
      Slide to unlock
    </label>
  );
}
