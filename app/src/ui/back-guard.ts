/** Keep the browser's Back from leaving the app, which would end tracking or recording. */

// The states of two entries with one address in the tab's history.
const [BELOW, ABOVE] = ["below the guard", "above the guard"];

/** Returns what lifts the guard. */
export function guardBack(): () => void {
  if (history.state !== ABOVE) {
    history.replaceState(BELOW, "");
    history.pushState(ABOVE, "");
  }
  const controller = new AbortController();
  const { signal } = controller;
  // Pushing again would not do: Back skips entries that were added without a tap.
  addEventListener("popstate", ({ state }) => state === BELOW && history.forward(), { signal });
  // For any other way out, the browser asks first.
  addEventListener("beforeunload", (event) => event.preventDefault(), { signal });
  return () => controller.abort();
}
