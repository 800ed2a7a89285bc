import type { Provenance } from "../config.ts";
import { title } from "../wording.ts";
import { namesIn } from "./palette.ts";

const listed = (names: string[]) =>
  new Intl.ListFormat("en", { type: "disjunction" }).format(
    names.map((name) => title(name).toLowerCase()),
  );

function sourcesOf(provenance: Provenance): string[] {
  const { datasets = {}, started_from } = provenance;
  const own = Object.entries(datasets).map(([name, { credit, terms = "" }]) =>
    `${credit || `The recordings “${name}”`}. ${terms}`.trim(),
  );
  return [...new Set([...own, ...(started_from ? sourcesOf(started_from) : [])])];
}

export function About() {
  const { provenance, rate_hz, window_samples, sha256 } = SITE.model;
  const activities = SITE.states.flatMap(({ activity }) => activity ?? []);
  return (
    <details class="card">
      <summary>About this app{provenance.simulated && ", trained on simulated data"}</summary>
      <p>
        It looks at the last {window_samples / rate_hz} seconds of motion, and chooses{" "}
        {listed(activities.length ? activities : namesIn(0))}.
        {SITE.shows_intensities &&
          ` By its estimated METs, each moment counts as ${listed(namesIn(0))}.`}{" "}
        It can be wrong, and it is not a medical device.
      </p>
      <p>It learned from these recordings of people moving:</p>
      <ul>
        {sourcesOf(provenance).map((source) => (
          <li key={source}>{source}</li>
        ))}
      </ul>
      <p>
        Version {SITE.version} · model {sha256.slice(0, 12)} · <a href="licences.txt">Licences</a>
      </p>
    </details>
  );
}
