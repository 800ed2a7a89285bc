import { signal } from "@preact/signals";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { Predict } from "../engine/model.ts";
import { dismiss, dismissPassing, notices } from "../notices.ts";
import { capture } from "../session/capture.ts";
import { isDemo, SENSORS, sensor, tracked } from "../session/choices.ts";
import { DEMO } from "../storage/profiles.ts";
import type { Profile } from "../storage/schema.ts";
import { title } from "../wording.ts";
import { guardBack } from "./back-guard.ts";
import { History, viewed, viewedId } from "./history.tsx";
import { Icon } from "./icon.tsx";
import { Live } from "./live.tsx";
import { isLocked, PocketCover } from "./pocket-lock.tsx";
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
  viewedId.value = undefined;
  dismissPassing();
});

/** The person whom the screen is about, and whose name is over it. */
function subject(): Profile {
  if (shown.value === "history") return viewed.value;
  const purpose = capture.value?.purpose ?? (shown.value === "record" ? "recording" : "tracking");
  return purpose === "recording" ? recorded.value : tracked.value;
}

export function App({ predict }: { predict: Predict }) {
  const Screen = SCREENS[shown.value];
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    document.title = `${title(shown.value)} · harlab`;
    heading.current?.focus({ preventScroll: true });
  }, [shown.value]);
  const busy = capture.value && (capture.value.purpose === "tracking" ? "live" : "record");
  // Not after the paint, or a quick Back would come before the guard.
  useLayoutEffect(() => (busy || isLocked.value ? guardBack() : undefined), [busy, isLocked.value]);
  const profile = subject();
  return (
    <>
      <header>
        <h1 ref={heading} tabIndex={-1}>
          {title(shown.value)}
        </h1>
        <Badge profile={profile} />
        <Notices />
      </header>
      <main key={shown.value}>
        <Screen predict={predict} profile={profile} />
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

function Badge({ profile }: { profile: Profile }) {
  // History is of any sensor.
  if (shown.value === "history") {
    return <p class={profile.id === DEMO.id ? "badge demo" : "badge"}>{profile.name}</p>;
  }
  return (
    <p class={isDemo.value ? "badge demo" : "badge"}>
      {!isDemo.value && `${profile.name} · `}
      {SENSORS[sensor.value].name}
    </p>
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
