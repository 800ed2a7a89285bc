import type { Classified } from "../engine/classifier.ts";
import type { Predict } from "../engine/model.ts";
import { byPart, trackedSeconds } from "../history/totals.ts";
import { capture } from "../session/capture.ts";
import { allowChime } from "../session/chime.ts";
import { isDemo } from "../session/choices.ts";
import { isSedentary } from "../session/sitting.ts";
import { live, startTracking } from "../session/tracking.ts";
import { database, readHours } from "../storage/database.ts";
import { saveProfile } from "../storage/profiles.ts";
import type { Profile } from "../storage/schema.ts";
import { duration, percent, title } from "../wording.ts";
import { CaptureDock } from "./capture-dock.tsx";
import { Select } from "./controls.tsx";
import { Guideline } from "./guideline.tsx";
import { colourOf, namesIn } from "./palette.ts";
import { Signal, Warnings } from "./signal.tsx";
import { today, useStored } from "./stored.ts";
import { Summary } from "./summary.tsx";

const REMINDER_MINUTES = [0, 20, 30, 45, 60];
// On sets left out of training, live answers under this chance were right only half the time.
const SURE_FROM = 0.8;
// No model is ever certain, whatever rounding makes of its answer.
const MOST_SHOWN = 0.99;
const FIRST_HOURS = 200;
const WITHOUT_CLASS = {
  stopped: ["Ready", "Press Start, and carry the device."],
  listening: ["Listening…", "The first answer takes a few seconds."],
  "no signal": ["No signal", "Nothing counts until it is back."],
  "weak signal": [
    "Weak signal",
    "Too few samples come, so nothing counts. Turn off any battery saver.",
  ],
  "not worn": ["Not worn", `Nothing has moved for ${duration(SITE.wear.not_worn_seconds)}.`],
};

const shown = (chance: number) => percent(Math.min(chance, MOST_SHOWN));

/** A Start that failed leaves an hour with nothing in it, so the first few are looked at. */
async function hasTrackedNothing(): Promise<boolean> {
  return !(await (await database()).getAll("hours", null, FIRST_HOURS)).some(trackedSeconds);
}

export function Live({ predict, profile }: { predict: Predict; profile: Profile }) {
  const isTracking = capture.value?.purpose === "tracking";
  const day = today.value;
  const hours = useStored(`${profile.id} ${day}`, () => readHours(profile.id, day, day));
  const isNew = useStored("any hours", hasTrackedNothing);
  return (
    <>
      <section class="card" aria-label="Now">
        {isNew && !isTracking ? <Welcome /> : <Now state={isTracking ? live.value : "stopped"} />}
        {isTracking && <Warnings />}
        <p class="hint">
          Keep this page in view: with the screen off or another app in front, time is not tracked.
        </p>
      </section>
      <Guideline profile={profile.id} day={day} />
      {isTracking && (
        <div class="card">
          <Signal />
        </div>
      )}
      <section class="card" aria-labelledby="today">
        <h2 id="today">{isDemo.value ? "Today, in the demo profile" : "Today"}</h2>
        <Summary hours={hours ?? []} profile={profile} />
      </section>
      {SITE.model.classes.some((label) => isSedentary(label, SITE)) && (
        <Reminder profile={profile} />
      )}
      <CaptureDock
        startLabel="Start"
        isRunning={isTracking}
        onStart={() => startTracking(predict)}
      />
    </>
  );
}

function Welcome() {
  return (
    <>
      <h2>See how you move</h2>
      <p>
        harlab tells from this phone's motion what you are doing, and adds up your minutes and
        steps. Nothing leaves the phone.
      </p>
      <p>
        Press <b>Start</b>, then <b>Lock</b>, and put it in a pocket with the screen on.
      </p>
    </>
  );
}

function Now({ state }: { state: Classified | keyof typeof WITHOUT_CLASS }) {
  const [first, ...others] = typeof state === "string" ? [] : partsOf(state);
  const [heading, detail] =
    typeof state === "string"
      ? WITHOUT_CLASS[state]
      : first.chance < SURE_FROM
        ? ["Not sure", `Perhaps ${title(state.state.activity ?? first.name).toLowerCase()}`]
        : [title(first.name), title(state.state.activity ?? "")];
  return (
    <div class="now">
      <div>
        <p class="class" role="status">
          {heading}
          {others.map(({ kind, name, chance }) => (
            <small key={kind}>
              {" "}
              {title(kind)}: {title(name).toLowerCase()}{" "}
              <span aria-hidden="true">· {shown(chance)}</span>
            </small>
          ))}
        </p>
        {detail && <p class="detail">{detail}</p>}
      </div>
      {first && <Confidence chance={first.chance} colour={colourOf(first.name, namesIn(0))} />}
    </div>
  );
}

/** A class such as `sitting/coughing` has two parts, each with a confidence of its own. */
function partsOf({ label, probabilities, intensity }: Classified) {
  const { classes, class_parts } = SITE.model;
  const chances = Object.fromEntries(classes.map((name, index) => [name, probabilities[index]]));
  return label.split("/").map((name, part) => ({
    name: (!part && intensity) || name,
    kind: class_parts[part] ?? "kind",
    chance: byPart(chances, part)[name],
  }));
}

function Confidence({ chance, colour }: { chance: number; colour: string }) {
  return (
    <div class="ring" style={{ "--share": chance, "--colour": colour }}>
      <meter class="unseen" aria-label="Confidence" value={chance} />
      <b aria-hidden="true">{shown(chance)}</b>
      <small aria-hidden="true">confidence</small>
    </div>
  );
}

function Reminder({ profile }: { profile: Profile }) {
  const choose = (minutes: string) => {
    allowChime();
    return saveProfile({ ...profile, reminder_minutes: Number(minutes) });
  };
  const chosen = profile.reminder_minutes;
  const offered = [...new Set([...REMINDER_MINUTES, chosen])];
  return (
    <div class="card fields">
      <Select
        label="Remind me to move"
        value={`${chosen}`}
        options={offered.map((each) => [`${each}`, each ? `After ${each} min` : "Never"])}
        onChange={choose}
      />
    </div>
  );
}
