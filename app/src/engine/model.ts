/** The exported file under ONNX Runtime, on one thread: more would need special HTTP headers. */

import { env, InferenceSession, Tensor } from "onnxruntime-web/wasm";
import type { ModelInfo } from "../config.ts";

/** From one window's `[sample, channel]` to the probability of each column of the finest output. */
export type Predict = (signal: Float32Array) => Promise<number[]>;

export async function loadModel(
  info: ModelInfo,
  model: Uint8Array,
  runtime: Uint8Array,
): Promise<Predict> {
  env.wasm.numThreads = 1;
  env.wasm.wasmBinary = runtime;
  const session = await InferenceSession.create(model, { logSeverityLevel: 3 });
  const shape = [1, info.window_samples, info.channels.length];
  return async (signal) => {
    const outputs = await session.run({ [info.input_name]: new Tensor("float32", signal, shape) });
    const finest = info.fine_output_name ?? info.activity_output_name ?? info.output_name;
    return Array.from(outputs[finest].data as Float32Array);
  };
}
