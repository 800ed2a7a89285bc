import { type ActiveMinutes, weekOf } from "../history/active-minutes.ts";
import { periodOf } from "../history/periods.ts";
import { readHours } from "../storage/database.ts";
import { useStored } from "./stored.ts";

const sumOf = ({ moderate, vigorous, counted }: ActiveMinutes) =>
  `${moderate} moderate + 2 × ${vigorous} vigorous = ${counted}`;

/** For the week that `day` is in. A model without MET values has no such minutes. */
export function Guideline({ profile, day }: { profile: string; day: string }) {
  const { name, bars } = periodOf("week", day, 0);
  const [first, last] = [bars[0].prefix, bars[6].prefix];
  const hours = useStored(`${profile} ${first}`, () => readHours(profile, first, last));
  if (!SITE.has_mets) return null;
  const { estimated, byClass } = weekOf(hours ?? [], SITE);
  const [minutes, goal] = [estimated.counted + byClass.counted, SITE.energy.guideline_minutes];
  return (
    <section class="card guideline" aria-labelledby="guideline">
      <h2 id="guideline">
        {minutes} of {goal} active minutes
      </h2>
      <progress aria-labelledby="guideline" max={goal} value={minutes} />
      {(SITE.shows_intensities || estimated.counted > 0) && <p>{sumOf(estimated)}</p>}
      {(!SITE.shows_intensities || byClass.counted > 0) && (
        <p>{sumOf(byClass)}, by the kind of activity alone</p>
      )}
      <p class="hint">
        In the week {name}, against the WHO's guideline for adults.
        {SITE.shows_intensities && " Brisk walking, stairs, cycling, running and sport count."}
      </p>
    </section>
  );
}
