import { useState } from "preact/hooks";
import { attempt, notify } from "../notices.ts";
import { capture, isIdle, whileIdle } from "../session/capture.ts";
import { choosePerson, people, person, profiles } from "../session/choices.ts";
import { exportProfile, type Imported, importProfile } from "../storage/backup.ts";
import { eraseProfiles, newProfile } from "../storage/profiles.ts";
import type { Profile } from "../storage/schema.ts";
import { duration } from "../wording.ts";
import { BackupAdvice } from "./backup-advice.tsx";
import { Button, FilePicker, IconButton } from "./controls.tsx";
import { handOver } from "./hand-over.ts";
import { ProfileForm } from "./profile-form.tsx";

function inWords({ profile, seconds, recordings, hasReplaced }: Imported): string {
  const added = [
    seconds >= 1 && `${duration(seconds)} of history`,
    recordings > 0 && `${recordings} recording${recordings > 1 ? "s" : ""}`,
  ].filter(Boolean);
  const { id, name } = person.value;
  const still = id === profile.id ? "" : ` ${name} is still selected.`;
  const selected = hasReplaced ? ` ${profile.name} is now selected.` : still;
  return `Imported ${profile.name}: ${added.join(" and ") || "no new history or recordings"}.${selected}`;
}

export function Profiles() {
  const [edited, setEdited] = useState<Profile>();
  const load = async ([file]: File[]) => {
    const imported = await importProfile(file, await isIdle());
    if (imported.hasReplaced) await choosePerson(imported.profile.id);
    notify("import", inWords(imported));
  };
  const eraseAll = () =>
    confirm("Erase every profile, with all history and recordings? This cannot be undone.") &&
    whileIdle(() => eraseProfiles(profiles.value.map(({ id }) => id)));
  return (
    <>
      <fieldset class="card rows" aria-label="Who is using the device">
        {people.value.map((profile) => (
          <Row key={profile.id} profile={profile} onEdit={() => setEdited(profile)} />
        ))}
        {capture.value && <p class="hint">Stop {capture.value.purpose} to change the person.</p>}
      </fieldset>
      <section class="card" aria-labelledby="data">
        <h2 id="data">Your data</h2>
        <p class="hint">
          It stays in this browser: there is no account and no server. Export a profile to keep a
          copy, or to move it.
        </p>
        <div class="pair">
          <FilePicker label="Import" accept=".json,application/json" onPick={load} />
          <Button look="danger" onPress={eraseAll}>
            Erase everything
          </Button>
        </div>
      </section>
      <BackupAdvice />
      <div class="dock">
        <Button look="primary" onPress={() => setEdited(newProfile(""))}>
          Add a person
        </Button>
      </div>
      {edited && <ProfileForm profile={edited} onClose={() => setEdited(undefined)} />}
    </>
  );
}

function Row({ profile, onEdit }: { profile: Profile; onEdit(): void }) {
  const { id, name, body } = profile;
  const erase = () =>
    confirm(`Erase ${name}, with all history and recordings? This cannot be undone.`) &&
    whileIdle(() => eraseProfiles([id]));
  return (
    <div>
      <label class="choice">
        <input
          type="radio"
          name="person"
          checked={id === person.value.id}
          disabled={!!capture.value}
          onChange={() => attempt(() => choosePerson(id))}
        />
        <span>
          <b>{name}</b> <small>{body ? `${body.weight_kg} kg` : "No body data"}</small>
        </span>
      </label>
      <IconButton icon="edit" label={`Edit ${name}`} onPress={onEdit} />
      <IconButton
        icon="save"
        label={`Export ${name}`}
        onPress={async () => handOver(await exportProfile(profile))}
      />
      <IconButton icon="erase" label={`Erase ${name}`} onPress={erase} />
    </div>
  );
}
