/** The totals of one run of tracking, by local hour. Times are Unix milliseconds. */

import type { Classified } from "../engine/classifier.ts";
import type { Counted } from "../engine/tracker.ts";
import type { Totals } from "../storage/schema.ts";
import { byHour, type Shares } from "./calendar.ts";
import { addUp, addWindow, noTotals } from "./totals.ts";

type Book = Map<string, Required<Totals>>;

export class Ledger {
  private readonly settled: Book = new Map();
  private readonly places = new WeakMap<Classified, Shares>();
  private readonly changed = new Set<string>();

  /** Fix a new window's hours, so that no later change of the clock moves it. */
  place(window: Classified, end: number): void {
    this.places.set(window, byHour(end, window.seconds));
  }

  /** Count time in which tracking was on, whether samples came or not. */
  span(end: number, seconds: number): void {
    for (const [hour, share] of byHour(end, seconds)) {
      this.entry(this.settled, hour).spanned_seconds += share;
    }
  }

  /** The hours that may have changed, with the open windows as they stand: a tab may die. */
  update({ settled, open }: { settled: Counted[]; open: Counted[] }): [string, Totals][] {
    const provisional: Book = new Map();
    this.enter(this.settled, settled);
    this.enter(provisional, open);
    const hours = [...this.changed].map((hour): [string, Totals] => [
      hour,
      addUp([this.entry(this.settled, hour), this.entry(provisional, hour)]),
    ]);
    this.changed.clear();
    return hours;
  }

  private enter(book: Book, windows: Counted[]): void {
    for (const counted of windows) {
      for (const [hour, seconds] of this.places.get(counted.window) ?? []) {
        addWindow(this.entry(book, hour), counted, seconds);
      }
    }
  }

  private entry(book: Book, hour: string): Required<Totals> {
    const totals = book.get(hour) ?? noTotals();
    book.set(hour, totals);
    this.changed.add(hour);
    return totals;
  }
}
