import { notify } from "../notices.ts";
import { Problem } from "../problem.ts";
import { csvFile, datasetFile, fitToTrainOn } from "../recording/files.ts";
import { lengthOf, remarkOn } from "../recording/remarks.ts";
import { whileIdle } from "../session/capture.ts";
import { profiles } from "../session/choices.ts";
import { eraseRecording, readRecordings } from "../storage/recordings.ts";
import type { Recording } from "../storage/schema.ts";
import { title } from "../wording.ts";
import { Button, IconButton } from "./controls.tsx";
import { handOver } from "./hand-over.ts";
import { useStored } from "./stored.ts";

const moment = new Intl.DateTimeFormat(undefined, {
  day: "numeric",
  month: "short",
  hour: "numeric",
  minute: "2-digit",
});

function describe(recording: Recording) {
  const { activity, breathing, sensor, started } = recording;
  const person = profiles.value.find(({ id }) => id === recording.profile)?.name;
  const what = title([activity, breathing].filter(Boolean).join("/"));
  const when = moment.format(new Date(started));
  return { person, what, when, name: `${what}, ${person}, ${sensor}, ${when}` };
}

async function saveDataset(recordings: Recording[]): Promise<void> {
  const fit = await fitToTrainOn(recordings);
  if (!fit.length) throw new Problem("No recording has enough samples to train on. Record again.");
  const names = recordings.filter((each) => !fit.includes(each)).map((each) => describe(each).name);
  if (names.length) notify("problem", `Left out, with too few samples: ${names.join("; ")}.`);
  await handOver(await datasetFile(fit, profiles.value));
}

export function RecordingList() {
  const recordings = useStored("recordings", readRecordings);
  if (!recordings?.length) return null;
  return (
    <section class="card" aria-labelledby="recordings">
      <h2 id="recordings">Recordings</h2>
      <ul class="rows">
        {recordings.map((recording) => (
          <Row key={recording.id} recording={recording} />
        ))}
      </ul>
      <Button onPress={() => saveDataset(recordings)}>Save all as a data set</Button>
      <p class="hint">
        To adapt the model to them, unzip it in a harlab workspace on a computer, and run{" "}
        <code>harlab train experiment=fine_tune 'dataset=[app]'</code>
      </p>
    </section>
  );
}

function Row({ recording }: { recording: Recording }) {
  const { placement, sensor } = recording;
  const { person, what, when, name } = describe(recording);
  const erase = () => confirm(`Erase ${name}?`) && whileIdle(() => eraseRecording(recording));
  return (
    <li>
      <p>
        <b>
          {what} · {lengthOf(recording)}
        </b>
        <small>
          {[person, `${title(sensor)}, ${title(placement).toLowerCase()}`, when].join(" · ")}
        </small>
        {remarkOn(recording) && <small class="warning">{title(remarkOn(recording))}</small>}
      </p>
      <IconButton
        icon="save"
        label={`Save ${name}`}
        onPress={async () => handOver(await csvFile(recording, profiles.value))}
      />
      <IconButton icon="erase" label={`Erase ${name}`} onPress={erase} />
    </li>
  );
}
