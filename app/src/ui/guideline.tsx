import { guidelineMinutes, WEEKLY_MINUTES } from "../history/guideline.ts";
import { periodOf } from "../history/periods.ts";
import { addUp } from "../history/totals.ts";
import { readHours } from "../storage/database.ts";
import { useStored } from "./stored.ts";

/** For the week that `day` is in. A model without MET values has no such minutes. */
export function Guideline({ profile, day }: { profile: string; day: string }) {
  const { name, bars } = periodOf("week", day, 0);
  const [first, last] = [bars[0].prefix, bars[6].prefix];
  const hours = useStored(`${profile} ${first}`, () => readHours(profile, first, last));
  if (!Object.keys(SITE.model.met_values).length) return null;
  const minutes = guidelineMinutes(addUp(hours ?? []).seconds, SITE.model.met_values);
  return (
    <section class="card guideline" aria-labelledby="guideline">
      <h2 id="guideline">
        {Math.floor(minutes)} of {WEEKLY_MINUTES} active minutes
      </h2>
      <progress aria-labelledby="guideline" max={WEEKLY_MINUTES} value={minutes} />
      <p class="hint">
        In the week {name}, against the WHO's guideline for adults. A moderate minute counts once
        and a vigorous one twice. Walking is light here however brisk, so it adds none.
      </p>
    </section>
  );
}
