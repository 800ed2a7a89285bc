import { capture } from "../session/capture.ts";
import { isDemo, SENSORS, sensor } from "../session/choices.ts";
import { TOO_SPARSE, TRACE_SECONDS, type Trace } from "../session/trace.ts";
import { MAY_SLEEP, maySleep } from "../session/wake-lock.ts";
import { title } from "../wording.ts";
import { useTime } from "./stored.ts";

const REDRAW_MILLISECONDS = 100;
const LEAST_RANGE_G = 1.3;
const AXES = ["x", "y", "z"];

/** The acceleration of each device that is being read. */
export function Signal() {
  const time = useTime(REDRAW_MILLISECONDS);
  return (
    <>
      {capture.value?.traces.map((trace, device) => (
        <Plot key={device} trace={trace} time={time} name={nameOf(trace, device)} />
      ))}
    </>
  );
}

/** What may spoil the tracking or recording that is under way. */
export function Warnings() {
  useTime(1000);
  const { purpose, traces = [] } = capture.value ?? {};
  const isSparse = purpose === "recording" && traces.some((trace) => trace.isSparse);
  return (
    <>
      {isSparse && <p class="hint warning">{TOO_SPARSE}</p>}
      {maySleep.value && <p class="hint warning">{MAY_SLEEP}</p>}
    </>
  );
}

function nameOf(trace: Trace, device: number): string {
  if (isDemo.value) return sensor.value === "replay" ? `Replayed ${trace.device}` : "Simulated";
  const status = SENSORS[sensor.value].wearables[device]?.status.value ?? "connected";
  return title(trace.device) + (status === "connected" ? "" : ` (${status})`);
}

function Plot({ trace: { samples }, time, name }: { trace: Trace; time: number; name: string }) {
  const peaks = samples.map(({ values }) => Math.max(...values.slice(0, 3).map(Math.abs)));
  const range = Math.max(LEAST_RANGE_G, ...peaks.filter(Number.isFinite));
  const line = (axis: number) =>
    samples
      .map((each) => `${(each.time - time).toFixed(3)},${(-each.values[axis] / range).toFixed(3)}`)
      .join(" ");
  return (
    <figure class="signal">
      <svg
        viewBox={`${-TRACE_SECONDS} -1.05 ${TRACE_SECONDS} 2.1`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`Acceleration in the last ${TRACE_SECONDS} seconds`}
      >
        <path d={`M0 0H${-TRACE_SECONDS}`} />
        {AXES.map((axis, index) => (
          <polyline key={axis} class={axis} points={line(index)} />
        ))}
      </svg>
      <figcaption>
        <span>
          {name} · ±{range.toFixed(1)} g
        </span>
        {AXES.map((axis) => (
          <b key={axis} class={axis}>
            {axis}
          </b>
        ))}
      </figcaption>
    </figure>
  );
}
