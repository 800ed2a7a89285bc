import { signal } from "@preact/signals";
import { messageOf } from "./problem.ts";

/** A notice replaces the earlier one of its topic. */
type Topic = "problem" | "storage" | "tracking" | "reminder" | "import" | "file" | "update";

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

export const report = (error: unknown) => notify("problem", messageOf(error));

/** Do what the user asked for, and say why if it fails. */
export async function attempt(work: () => unknown): Promise<void> {
  dismiss("problem");
  dismiss("import");
  try {
    await work();
  } catch (error) {
    report(error);
  }
}
