import { useState } from "preact/hooks";
import type { Provenance } from "../config.ts";
import { Problem } from "../problem.ts";
import { title } from "../wording.ts";
import { Button, Modal } from "./controls.tsx";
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

/** Shown within the page, since leaving or hiding it would end tracking. */
function Licences() {
  const [text, setText] = useState("");
  const load = async () => {
    const response = await fetch("licences.txt").catch(() => undefined);
    if (!response?.ok) throw new Problem("The licences did not load. Check the connection.");
    setText(await response.text());
  };
  return (
    <>
      <Button onPress={load}>Licences</Button>
      {text && (
        <Modal label="Licences" look="sheet" onClose={() => setText("")}>
          <Button onPress={() => setText("")}>Close</Button>
          <pre>{text}</pre>
        </Modal>
      )}
    </>
  );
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
        Version {SITE.version} · model {sha256.slice(0, 12)}
      </p>
      <Licences />
    </details>
  );
}
