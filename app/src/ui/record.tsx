import { computed, signal } from "@preact/signals";
import { capture } from "../session/capture.ts";
import { isDemo, people, person, SENSORS, sensor } from "../session/choices.ts";
import { COUNTDOWN_SECONDS, type Plan, progress, startRecording } from "../session/recording.ts";
import { readNote, writeNote } from "../storage/notes.ts";
import { LONGEST_NAME } from "../storage/schema.ts";
import { duration, oneLine, title } from "../wording.ts";
import { CaptureDock } from "./capture-dock.tsx";
import { Select } from "./controls.tsx";
import { RecordingList } from "./recording-list.tsx";
import { Signal, Warnings } from "./signal.tsx";

// The labels that the tasks in `conf/task/` and the public data sets use.
const ACTIVITIES = [
  "sitting",
  "standing",
  "walking",
  "upstairs",
  "downstairs",
  "running",
  "cycling",
  "driving",
  "lying_back",
  "lying_stomach",
  "lying_left",
  "lying_right",
  "shuffling",
  "miscellaneous",
];
const BREATHING = [
  "normal",
  "coughing",
  "hyperventilating",
  "talking",
  "singing",
  "laughing",
  "eating",
];
const PLACEMENTS = [
  "front_pocket",
  "back_pocket",
  "hand",
  "swinging_hand",
  "bag",
  "waist",
  "upper_arm",
  "wrist",
  "neck_pouch",
  "ribs",
];
const LENGTHS = [30, 60, 120, 300, Infinity];
const OTHER = "";

const FORM_KEY = "harlab record form";
const BLANK_FORM = {
  profile: "",
  activity: "walking",
  ownActivity: "",
  breathing: "normal",
  placements: {
    phone: "front_pocket",
    respeck: "ribs",
    thingy: "front_pocket",
  } as Plan["placements"],
  // As text, since JSON has no infinity.
  seconds: "60",
};

// Outside the screen and in the tab's storage, so that another screen or a reload keeps it.
const form = signal<typeof BLANK_FORM>({
  ...BLANK_FORM,
  ...(readNote("sessionStorage", FORM_KEY) as object | undefined),
});

/** Whom the recording is of, which need not be the person whom Live counts for. */
export const recorded = computed(
  () => people.value.find(({ id }) => id === form.value.profile) ?? person.value,
);

function change(fields: Partial<typeof form.value>): void {
  form.value = { ...form.value, ...fields };
  writeNote("sessionStorage", FORM_KEY, form.value);
}

const titled = (labels: string[]) => labels.map((each): [string, string] => [each, title(each)]);

export function Record() {
  const running = capture.value?.purpose === "recording" ? progress.value : undefined;
  const worn = SENSORS[sensor.value].wearables.map(({ protocol }) => protocol.name);
  const hasBreathing = worn.includes("respeck") || SITE.model.class_parts.includes("breathing");
  const start = () => {
    const { activity, ownActivity, breathing, placements, seconds } = form.value;
    return startRecording({
      profile: recorded.value.id,
      activity: activity || oneLine(ownActivity),
      breathing: hasBreathing ? breathing : "",
      placements,
      seconds: Number(seconds),
    });
  };
  return (
    <>
      {running ? (
        <Progress {...running} />
      ) : (
        <Labels devices={worn.length ? worn : ["phone"]} hasBreathing={hasBreathing} />
      )}
      {!running && <RecordingList />}
      <CaptureDock startLabel="Start recording" isRunning={!!running} onStart={start} />
    </>
  );
}

function Labels({ devices, hasBreathing }: { devices: string[]; hasBreathing: boolean }) {
  const { activity, ownActivity, breathing, placements, seconds } = form.value;
  return (
    <div class="card fields">
      <Select
        label="Person"
        value={recorded.value.id}
        options={people.value.map(({ id, name }) => [id, name])}
        onChange={(profile) => change({ profile })}
      />
      <Select
        label="Activity"
        value={activity}
        options={[...titled(ACTIVITIES), [OTHER, "Something else"]]}
        onChange={(activity) => change({ activity })}
      />
      {activity === OTHER && (
        <label class="field">
          Its name
          <input
            value={ownActivity}
            maxLength={LONGEST_NAME}
            onInput={(event) => change({ ownActivity: event.currentTarget.value })}
          />
        </label>
      )}
      {hasBreathing && (
        <Select
          label="Breathing"
          value={breathing}
          options={titled(BREATHING)}
          onChange={(breathing) => change({ breathing })}
        />
      )}
      {devices.map((device) => (
        <Select
          key={device}
          label={devices.length > 1 ? `${title(device)} placement` : "Placement"}
          value={placements[device]}
          options={titled(PLACEMENTS)}
          onChange={(place) => change({ placements: { ...placements, [device]: place } })}
        />
      ))}
      <Select
        label="Length"
        value={seconds}
        options={LENGTHS.map((each) => [
          `${each}`,
          each < Infinity ? duration(each) : "Until I stop",
        ])}
        onChange={(seconds) => change({ seconds })}
      />
      <p class={isDemo.value ? "hint warning" : "hint"}>
        {isDemo.value
          ? "A replay or a simulated signal cannot be recorded."
          : `You get ${COUNTDOWN_SECONDS} seconds to put the device in place. A flash marks the start and the end, and so does a tone unless the phone is on silent.`}
      </p>
    </div>
  );
}

function Progress({ plan, elapsed }: { plan: Plan; elapsed: number }) {
  const clock = `${Math.floor(elapsed / 60)}:${`${elapsed % 60}`.padStart(2, "0")}`;
  return (
    <section class="card progress" aria-label="Progress">
      <p role="status">
        {elapsed < 0 ? "Get ready" : "Recording"}: {recorded.value.name},{" "}
        {title(plan.activity).toLowerCase()}
      </p>
      <p role="timer">{elapsed < 0 ? -elapsed : clock}</p>
      {plan.seconds < Infinity && (
        <progress aria-label="Recorded" max={plan.seconds} value={Math.max(elapsed, 0)} />
      )}
      <Signal />
      <Warnings />
      <p class="hint">Keep this page in view: recording stops if it is hidden.</p>
    </section>
  );
}
