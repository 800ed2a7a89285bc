import { csvFile, datasetFile } from "../recording/files.ts";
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
      <Button onPress={async () => handOver(await datasetFile(recordings, profiles.value))}>
        Save all as a data set
      </Button>
      <p class="hint">
        To adapt the model to them, unzip it in a harlab workspace on a computer, and run{" "}
        <code>harlab train experiment=fine_tune 'dataset=[app]'</code>
      </p>
    </section>
  );
}

function Row({ recording }: { recording: Recording }) {
  const { activity, breathing, placement, sensor, started } = recording;
  const person = profiles.value.find(({ id }) => id === recording.profile)?.name;
  const what = title([activity, breathing].filter(Boolean).join("/"));
  const when = moment.format(new Date(started));
  const name = `${what}, ${person}, ${sensor}, ${when}`;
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
