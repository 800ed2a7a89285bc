import { computed, signal } from "@preact/signals";
import { useState } from "preact/hooks";
import { periodOf, UNITS, type Unit } from "../history/periods.ts";
import { person, profiles, tracked } from "../session/choices.ts";
import { readHours } from "../storage/database.ts";
import { title } from "../wording.ts";
import { BackupAdvice } from "./backup-advice.tsx";
import { Chart } from "./chart.tsx";
import { IconButton, Select } from "./controls.tsx";
import { Guideline } from "./guideline.tsx";
import { today, useStored } from "./stored.ts";
import { Summary } from "./summary.tsx";

/** Whose history is shown. Looking at someone does not select them for tracking. */
export const viewedId = signal<string | undefined>(undefined);
export const viewed = computed(
  () => profiles.value.find(({ id }) => id === viewedId.value) ?? tracked.value,
);

export function History() {
  const [{ unit, back }, setView] = useState<{ unit: Unit; back: number }>({
    unit: "day",
    back: 0,
  });
  const profile = viewed.value;
  const { name, bars } = periodOf(unit, today.value, back);
  const [first, last] = [bars[0].prefix, bars[bars.length - 1].prefix];
  const hours = useStored(`${profile.id} ${first} ${last}`, () =>
    readHours(profile.id, first, last),
  );
  return (
    <>
      {(unit === "day" || unit === "week") && (
        <Guideline profile={profile.id} day={first.slice(0, 10)} />
      )}
      <section class="card" aria-labelledby="period">
        <h2 id="period" aria-live="polite">
          {name}
        </h2>
        <Chart bars={bars} hours={hours} />
        <Summary hours={hours ?? []} profile={profile} />
      </section>
      <div class="card fields">
        <Select
          label="Person"
          value={profile.id}
          options={profiles.value.map((each) => [each.id, each.name])}
          onChange={(id) => {
            viewedId.value = id;
          }}
        />
      </div>
      {!!hours?.length && profile.id === person.value.id && <BackupAdvice />}
      <div class="dock">
        <IconButton
          icon="earlier"
          label={`Previous ${unit}`}
          onPress={() => setView({ unit, back: back + 1 })}
        />
        <fieldset class="segments" aria-label="Period">
          {UNITS.map((each) => (
            <label key={each}>
              <input
                class="over"
                type="radio"
                name="unit"
                checked={each === unit}
                onChange={() => setView({ unit: each, back: 0 })}
              />
              {title(each)}
            </label>
          ))}
        </fieldset>
        {/* Never disabled: a clock that was set back leaves history in the future. */}
        <IconButton
          icon="later"
          label={`Next ${unit}`}
          onPress={() => setView({ unit, back: back - 1 })}
        />
      </div>
    </>
  );
}
