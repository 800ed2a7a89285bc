/** The phone's own accelerometer and gyroscope. */

import { RADIANS_PER_DEGREE, STANDARD_GRAVITY } from "../engine/sample.ts";
import { Problem } from "../problem.ts";
import { now, repeat, type Source } from "./source.ts";

const PATIENCE_SECONDS = 10;
const DENIED =
  "Motion access was denied. Allow motion sensors in this site's settings; on an iPhone, close the browser and open it again.";
const NO_SENSOR =
  "This device has no motion sensor. Under Sensors, choose a wearable, a replay or the simulated signal.";
const LOST = "The phone's motion sensor stopped working.";

type Reading = Pick<DeviceMotionEvent, "accelerationIncludingGravity" | "rotationRate">;

export function valuesOf(reading: Reading, hasAppleSign: boolean): number[] | undefined {
  const { x, y, z } = reading.accelerationIncludingGravity ?? {};
  if (x == null || y == null || z == null) return undefined;
  const { alpha, beta, gamma } = reading.rotationRate ?? {};
  return [
    ...[x, y, z].map((each) => (hasAppleSign ? -each : each) / STANDARD_GRAVITY),
    ...[alpha, beta, gamma].map((each) => (each ?? 0) * RADIANS_PER_DEGREE),
  ];
}

export const phone: Source = {
  devices: ["phone"],

  async prepare() {
    if (typeof DeviceMotionEvent === "undefined") throw new Problem(NO_SENSOR);
    const asking = DeviceMotionEvent as { requestPermission?: () => Promise<string> };
    const answer = await asking.requestPermission?.().catch(() => "denied");
    if (answer === "denied" || (await isBlocked())) throw new Problem(DENIED);
  },

  listen(sink, until) {
    // An iPad calls itself a Mac, and no Mac has these sensors.
    const hasAppleSign = /iPhone|iPad|iPod|Macintosh/.test(navigator.userAgent);
    let deadline = now() + PATIENCE_SECONDS;
    let fault = NO_SENSOR;
    const onMotion = (event: DeviceMotionEvent) => {
      const values = valuesOf(event, hasAppleSign);
      if (values) {
        deadline = Infinity;
        fault = LOST;
        sink.take(0, { time: event.timeStamp / 1000, values });
      } else {
        // One empty event is how a browser says that it has no sensor.
        deadline = Math.min(deadline, now() + 1);
      }
    };
    addEventListener("devicemotion", onMotion, { signal: until });
    repeat(
      () => {
        if (document.hidden) deadline += 1;
        else if (now() > deadline) sink.end(fault);
      },
      1,
      until,
    );
  },
};

async function isBlocked(): Promise<boolean> {
  try {
    const status = await navigator.permissions.query({ name: "accelerometer" as PermissionName });
    return status.state === "denied";
  } catch {
    return false; // Only Chromium knows this permission.
  }
}
