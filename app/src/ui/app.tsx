import { signal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import type { Predict } from "../engine/model.ts";
import { dismiss, notices } from "../notices.ts";
import { capture } from "../session/capture.ts";
import { isDemo, SENSORS, sensor, tracked } from "../session/choices.ts";
import { title } from "../wording.ts";
import { History } from "./history.tsx";
import { Icon } from "./icon.tsx";
import { Live } from "./live.tsx";
import { PocketCover } from "./pocket-lock.tsx";
import { Profiles } from "./profile-list.tsx";
import { Record, recorded } from "./record.tsx";
import { Sensors } from "./sensors.tsx";

const SCREENS = {
  live: Live,
  history: History,
  record: Record,
  sensors: Sensors,
  profiles: Profiles,
};
const NAMES = Object.keys(SCREENS) as (keyof typeof SCREENS)[];

const named = () => NAMES.find((name) => location.hash === `#${name}`) ?? "live";
const shown = signal(named());
addEventListener("hashchange", () => {
  shown.value = named();
  dismiss("problem");
  dismiss("import");
});

export function App({ predict }: { predict: Predict }) {
  const Screen = SCREENS[shown.value];
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title(shown.value)} · harlab`;
    heading.current?.focus({ preventScroll: true });
  }, [shown.value]);
  const busy = capture.value && (capture.value.purpose === "tracking" ? "live" : "record");
  const whose = (busy ?? shown.value) === "record" ? recorded.value : tracked.value;
  return (
    <>
      <header>
        <h1 ref={heading} tabIndex={-1}>
          {title(shown.value)}
        </h1>
        <p class={isDemo.value ? "badge demo" : "badge"}>
          {!isDemo.value && `${whose.name} · `}
          {SENSORS[sensor.value].name}
        </p>
        <Notices />
      </header>
      <main key={shown.value}>
        <Screen predict={predict} />
      </main>
      <nav aria-label="Screens">
        {NAMES.map((name) => (
          <a key={name} href={`#${name}`} aria-current={name === shown.value ? "page" : undefined}>
            <Icon name={name} />
            {title(name)}
            {name === busy && <i class="busy" />}
          </a>
        ))}
      </nav>
      <PocketCover />
    </>
  );
}

function Notices() {
  return (
    <div class="notices" role="alert" aria-atomic="false">
      {notices.value.map(({ topic, text, action }) => (
        <div key={topic} class={`notice ${topic}`}>
          <p>{text}</p>
          {action && (
            <button type="button" onClick={action.run}>
              {action.label}
            </button>
          )}
          <button type="button" class="icon" aria-label="Dismiss" onClick={() => dismiss(topic)}>
            <Icon name="close" />
          </button>
        </div>
      ))}
    </div>
  );
}
