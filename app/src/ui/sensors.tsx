import { attempt } from "../notices.ts";
import { replay } from "../sensors/replay.ts";
import type { Wearable } from "../sensors/wearable.ts";
import { capture } from "../session/capture.ts";
import {
  chooseSensor,
  MODEL_DEVICES,
  replayed,
  SENSORS,
  type Sensor,
  sensor,
} from "../session/choices.ts";
import { title } from "../wording.ts";
import { About } from "./about.tsx";
import { Button, FilePicker } from "./controls.tsx";

const DESCRIPTIONS: Record<Sensor, string> = {
  phone: "Its own accelerometer and gyroscope",
  respeck: "On the lower ribs, over Bluetooth",
  thingy: "In a front pocket, over Bluetooth",
  both:
    MODEL_DEVICES > 1
      ? "This model needs the two together"
      : "Records both; classifies the Respeck",
  replay: "A file that was saved under Record",
  simulated: "Made-up motion, to try the app",
};

export function Sensors() {
  const { wearables } = SENSORS[sensor.value];
  return (
    <>
      <fieldset class="card rows" aria-label="Sensor" disabled={!!capture.value}>
        {(Object.keys(SENSORS) as Sensor[]).map((each) => (
          <label key={each} class="choice">
            <input
              type="radio"
              name="sensor"
              checked={each === sensor.value}
              onChange={() => attempt(() => chooseSensor(each))}
            />
            <span>
              <b>{SENSORS[each].name}</b> <small>{DESCRIPTIONS[each]}</small>
            </span>
          </label>
        ))}
        {capture.value && <p class="hint">Stop {capture.value.purpose} to change the sensor.</p>}
      </fieldset>
      <About />
      {wearables.length > 0 && (
        <div class="dock">
          <ul class="card rows">
            {wearables.map((wearable) => (
              <Pairing key={wearable.name} wearable={wearable} />
            ))}
          </ul>
        </div>
      )}
      {sensor.value === "replay" && !capture.value && <ReplayChoice />}
    </>
  );
}

function Pairing({ wearable }: { wearable: Wearable }) {
  const isPaired = wearable.status.value !== "not paired";
  return (
    <li>
      <p role="status">
        <b>{wearable.name}</b> <small>{title(wearable.status.value)}</small>
      </p>
      <Button
        look={isPaired ? undefined : "primary"}
        onPress={() => (isPaired ? wearable.forget() : wearable.pair())}
      >
        {isPaired ? "Disconnect" : "Pair"} <span class="unseen">{wearable.name}</span>
      </Button>
    </li>
  );
}

function ReplayChoice() {
  const load = async (files: File[]) => {
    replayed.value = {
      source: await replay(files),
      name: files.map(({ name }) => name).join(", "),
    };
  };
  return (
    <div class="dock">
      <ul class="card rows">
        <li>
          <p role="status">
            <b>{replayed.value ? "Ready to start, under Live" : "No file yet"}</b>{" "}
            <small>{replayed.value?.name}</small>
          </p>
          <FilePicker label="Choose file" accept=".csv,text/csv" multiple onPick={load} />
        </li>
      </ul>
    </div>
  );
}
