import type { Bar } from "../history/periods.ts";
import { addUp, levelsOf, notTrackedSeconds, trackedSeconds } from "../history/totals.ts";
import type { Hour } from "../storage/schema.ts";
import { duration, title } from "../wording.ts";
import { colourOf, ordered } from "./palette.ts";

/** The time at each intensity or in each class, stacked, with the same in words for a screen reader. */
export function Chart({ bars, hours }: { bars: Bar[]; hours?: Hour[] }) {
  const columns = bars.map((bar) => {
    const own = hours?.filter(({ hour }) => hour.startsWith(bar.prefix)) ?? [];
    const [totals, seconds] = [addUp(own), levelsOf(own, SITE)];
    const rest = notTrackedSeconds(totals) + totals.not_worn_seconds;
    const tracked = trackedSeconds(totals);
    return { ...bar, seconds, tracked, rest, all: tracked + rest };
  });
  const names = ordered(Object.assign({}, ...columns.map(({ seconds }) => seconds)), 0);
  // Time without a class is cut off at the top, so that it cannot flatten the bars.
  const tallest = (part: "tracked" | "rest") => Math.max(...columns.map((each) => each[part]));
  const top = roundedUp(tallest("tracked") || tallest("rest"));
  const height = (seconds: number) => `${(100 * seconds) / top}%`;
  const inWords = ({ name, seconds, rest }: (typeof columns)[number]) => {
    const parts = Object.entries(seconds).map(([each, time]) => `${title(each)} ${duration(time)}`);
    if (rest >= 1) parts.push(`No class ${duration(rest)}`);
    return `${name}: ${parts.join(", ")}`;
  };
  return (
    <div class="chart">
      {hours?.length === 0 ? (
        <p class="empty">Nothing was tracked.</p>
      ) : (
        <small aria-hidden="true">{duration(top)}</small>
      )}
      <ol aria-label={SITE.shows_intensities ? "Time by intensity" : "Time by class"}>
        {columns.map((column) => (
          <li key={column.prefix} aria-hidden={!column.all}>
            {column.all > 0 && <span class="unseen">{inWords(column)}</span>}
            <div class="stack" aria-hidden="true" title={column.all ? inWords(column) : undefined}>
              {names
                .filter((name) => column.seconds[name])
                .map((name) => (
                  <i
                    key={name}
                    style={{
                      height: height(column.seconds[name]),
                      background: colourOf(name, names),
                    }}
                  />
                ))}
              <i
                class="rest"
                style={{ height: height(Math.min(column.rest, top - column.tracked)) }}
              />
            </div>
            <small aria-hidden="true">{column.tick}</small>
          </li>
        ))}
      </ol>
    </div>
  );
}

/** A round length of time for the top of the chart. */
function roundedUp(seconds: number): number {
  const minutes = Math.round(seconds) / 60;
  return (
    60 * ([1, 2, 5, 10, 20, 30].find((each) => each >= minutes) ?? 60 * Math.ceil(minutes / 60))
  );
}
