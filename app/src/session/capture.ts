/** Feed a source's samples to tracking or recording: in one tab at a time, while it is in view. */

import { signal } from "@preact/signals";
import type { Sample } from "../engine/sample.ts";
import { dismiss, report } from "../notices.ts";
import { Problem } from "../problem.ts";
import { repeat, type Source } from "../sensors/source.ts";
import { askToKeep } from "../storage/persistence.ts";
import { LOCK, leaveWord } from "./interruption.ts";
import { Trace } from "./trace.ts";
import { keepAwake } from "./wake-lock.ts";

export interface Consumer {
  readonly profile: string;
  readonly run?: string;
  /** When it begins to keep samples, in Unix milliseconds. */
  readonly startMoment: number;
  take(device: number, sample: Sample): void;
  /** Once a second, or less often while the page is hidden. */
  tick(): void;
  onVisibility(isHidden: boolean): void;
  /** Save the rest, and say how it ended. There is a `cause` unless it ended as planned. */
  finish(cause?: string): Promise<void>;
}

interface Capture {
  purpose: "tracking" | "recording";
  traces: Trace[];
  stop(cause?: string): Promise<void>;
}

export const capture = signal<Capture | undefined>(undefined);

export async function startCapture(
  purpose: Capture["purpose"],
  source: Source,
  newConsumer: () => Consumer,
): Promise<void> {
  const controller = new AbortController();
  const until = controller.signal;
  keepAwake(until);
  const release = await readied(source).catch((error) => {
    controller.abort();
    throw error;
  });
  dismiss("tracking");
  const consumer = newConsumer();
  const { profile, run, startMoment: since } = consumer;
  const noteTheTime = () => leaveWord({ purpose, profile, run, since, until: Date.now() });
  noteTheTime();
  const traces = source.devices.map((device) => new Trace(device));
  let finishing: Promise<void> | undefined;
  const stop = (cause?: string) => {
    controller.abort();
    finishing ??= consumer
      .finish(cause)
      .catch(report)
      .then(() => leaveWord())
      .then(release)
      .then(() => {
        capture.value = undefined;
      });
    return finishing;
  };
  capture.value = { purpose, traces, stop };

  const take = (device: number, sample: Sample) => {
    if (document.hidden) return;
    traces[device].push(sample);
    consumer.take(device, sample);
  };
  source.listen({ take, end: stopCapture }, until);
  const tick = () => {
    noteTheTime();
    consumer.tick();
  };
  repeat(tick, 1, until);
  const onVisibility = () => {
    noteTheTime();
    consumer.onVisibility(document.hidden);
  };
  document.addEventListener("visibilitychange", onVisibility, { signal: until });
  void askToKeep();
}

async function readied(source: Source): Promise<() => Promise<unknown>> {
  await source.prepare?.();
  return takeTurn();
}

export async function stopCapture(cause?: string): Promise<void> {
  await capture.value?.stop(cause);
}

/** Whether no tab is tracking or recording. */
export const isIdle = async () => !(await navigator.locks.query()).held?.length;

/** Do what must not happen beside tracking or recording, in this tab or another. */
export async function whileIdle(work: () => Promise<void>): Promise<void> {
  const release = await takeTurn();
  await work().finally(release);
}

/** The browser frees the lock of a tab that dies. */
function takeTurn(): Promise<() => Promise<unknown>> {
  if (capture.value) throw new Problem(`Stop ${capture.value.purpose} first.`);
  return new Promise((resolve, reject) => {
    const held = navigator.locks.request(LOCK, { ifAvailable: true }, (lock) => {
      if (!lock)
        throw new Problem("Another tab of this app is tracking or recording. Stop it first.");
      return new Promise<void>((free) =>
        resolve(() => {
          free();
          return held;
        }),
      );
    });
    held.catch(reject);
  });
}
