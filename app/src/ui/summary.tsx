/** Steps, energy and the time at each intensity or in each class, as Live and History show them. */

import { sum } from "../engine/arrays.ts";
import { kcal } from "../engine/energy.ts";
import {
  addUp,
  BY_KIND,
  byPart,
  levelsOf,
  notTrackedSeconds,
  trackedSeconds,
} from "../history/totals.ts";
import type { Profile, Totals } from "../storage/schema.ts";
import { count, duration, kilocalories, percent, title } from "../wording.ts";
import { colourOf, ordered } from "./palette.ts";

// The newest window is always still being filled, which is no gap to speak of.
const WORTH_SAYING_SECONDS = 2 + SITE.model.window_samples / SITE.model.rate_hz;
const FEW_CLASSES = 6;

export function Summary({ hours, profile }: { hours: Totals[]; profile: Profile }) {
  const [totals, levels] = [addUp(hours), levelsOf(hours, SITE)];
  const hasEnergy = totals.met_seconds > 0 || SITE.has_mets;
  const breathing = byPart(totals.seconds, 1);
  const notTracked = notTrackedSeconds(totals);
  return (
    <>
      <dl class="figures">
        <Figure name="Tracked" value={duration(trackedSeconds(totals))} />
        <Figure name="Steps" value={count(totals.steps)} />
        {hasEnergy && (
          <Figure
            name="Net kcal"
            value={
              profile.body
                ? kilocalories(kcal(totals.net_met_seconds, profile.body.weight_kg, SITE.energy))
                : "–"
            }
          />
        )}
      </dl>
      <Shares seconds={levels} part={0} />
      {Object.keys(levels).some((name) => name.endsWith(BY_KIND)) && (
        <p class="hint">
          “By kind” is time for which no METs were estimated. Its pace is unknown, so a brisk walk
          earns no active minutes, and too few kcal.
        </p>
      )}
      {Object.keys(breathing).length > 0 && (
        <>
          <h3>{title(SITE.model.class_parts[1] ?? "breathing")}</h3>
          <Shares seconds={breathing} part={1} />
        </>
      )}
      <Activities seconds={totals.seconds_by_activity ?? {}} />
      {notTracked > WORTH_SAYING_SECONDS && <Aside name="Not tracked" seconds={notTracked} />}
      {totals.not_worn_seconds > 0 && <Aside name="Not worn" seconds={totals.not_worn_seconds} />}
      {hasEnergy && (
        <p class="hint">
          Net kcal are an estimate of the energy spent above resting.{" "}
          {!profile.body && (
            <>
              For kcal, add a weight under <a href="#profiles">Profiles</a>.
            </>
          )}
        </p>
      )}
    </>
  );
}

function Figure({ name, value }: { name: string; value: string }) {
  return (
    <div>
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  );
}

function Shares({ seconds, part }: { seconds: Record<string, number>; part: number }) {
  const names = ordered(seconds, part);
  const total = sum(Object.values(seconds));
  const share = (name: string) => (seconds[name] ?? 0) / (total || 1);
  return (
    <>
      <div class="strip">
        {names.filter(share).map((name) => (
          <i
            key={name}
            style={{ flexGrow: 100 * share(name), background: colourOf(name, names) }}
          />
        ))}
      </div>
      <ul class="shares">
        {names
          .filter((name) => names.length <= FEW_CLASSES || share(name))
          .map((name) => (
            <li key={name} class="share">
              <i style={{ background: colourOf(name, names) }} />
              <span>{title(name)}</span> <b>{duration(seconds[name] ?? 0)}</b>{" "}
              <small>{percent(share(name))}</small>
            </li>
          ))}
      </ul>
    </>
  );
}

/** They have no colours, as one activity can be of several intensities. */
function Activities({ seconds }: { seconds: Record<string, number> }) {
  const known = SITE.states.flatMap(({ activity }) => activity ?? []);
  const names = [...new Set([...known, ...Object.keys(seconds)])].filter((name) => seconds[name]);
  if (!names.length) return null;
  return (
    <>
      <h3>Activities</h3>
      <ul class="shares activities">
        {names.map((name) => (
          <li key={name} class="share">
            <i />
            <span>{title(name)}</span> <b>{duration(seconds[name])}</b>{" "}
            <small>{percent(seconds[name] / sum(Object.values(seconds)))}</small>
          </li>
        ))}
      </ul>
    </>
  );
}

function Aside({ name, seconds }: { name: string; seconds: number }) {
  return (
    <p class="share aside">
      <i />
      <span>{name}</span> <b>{duration(seconds)}</b>
    </p>
  );
}
