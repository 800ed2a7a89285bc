import { signal } from "@preact/signals";
import { messageOf } from "./problem.ts";

const PASSING = ["problem", "import", "person"] as const;

/** A notice replaces the earlier one of its topic. */
type Topic = (typeof PASSING)[number] | "storage" | "tracking" | "reminder" | "file" | "update";

export interface Notice {
  topic: Topic;
  text: string;
  action?: { label: string; run: () => void };
}

export const notices = signal<Notice[]>([]);

export function notify(topic: Topic, text: string, action?: Notice["action"]): void {
  if (notices.value.some((each) => each.topic === topic && each.text === text)) return;
  dismiss(topic);
  notices.value = [...notices.value, { topic, text, action }];
}

export function dismiss(topic: Topic): void {
  const rest = notices.value.filter((each) => each.topic !== topic);
  if (rest.length < notices.value.length) notices.value = rest;
}

/** These answer one action, so they go with the next. */
export function dismissPassing(): void {
  for (const topic of PASSING) dismiss(topic);
}

export const report = (error: unknown) => notify("problem", messageOf(error));

/** Do what the user asked for, and say why if it fails. */
export async function attempt(work: () => unknown): Promise<void> {
  dismissPassing();
  try {
    await work();
  } catch (error) {
    report(error);
  }
}
