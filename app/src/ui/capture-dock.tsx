import { useRef, useState } from "preact/hooks";
import { attempt } from "../notices.ts";
import { stopCapture } from "../session/capture.ts";
import { Icon } from "./icon.tsx";
import { setLocked } from "./pocket-lock.tsx";

// The second tap of a double tap comes sooner than this.
const DOUBLE_TAP_MILLISECONDS = 600;

interface CaptureDockProps {
  startLabel: string;
  isRunning: boolean;
  onStart(): unknown;
}

/** Stop and Lock take Start's place, so the second tap of a double tap must do nothing. */
export function CaptureDock({ startLabel, isRunning, onStart }: CaptureDockProps) {
  const [isResting, setResting] = useState(false);
  // State changes only with the next drawing, which a second tap may precede.
  const isBusy = useRef(false);
  const setBusy = (value: boolean) => {
    isBusy.current = value;
    setResting(value);
  };
  const startOrStop = async () => {
    if (isBusy.current) return;
    setBusy(true);
    await attempt(isRunning ? stopCapture : onStart);
    setTimeout(() => setBusy(false), DOUBLE_TAP_MILLISECONDS);
  };
  return (
    <div class="dock">
      <button
        type="button"
        class={isRunning ? "stop" : "primary"}
        aria-disabled={isResting}
        onClick={startOrStop}
      >
        {isRunning ? "Stop" : startLabel}
      </button>
      {isRunning && (
        <button
          type="button"
          class="lock"
          aria-label="Lock for the pocket"
          aria-disabled={isResting || undefined}
          onClick={() => isBusy.current || setLocked(true)}
        >
          <Icon name="lock" />
          Lock
        </button>
      )}
    </div>
  );
}
