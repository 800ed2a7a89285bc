import runtimeUrl from "onnxruntime-web/ort-wasm-simd-threaded.wasm";
import { render } from "preact";
import modelUrl from "../model.onnx";
import { loadModel } from "./engine/model.ts";
import { report } from "./notices.ts";
import { messageOf, Problem } from "./problem.ts";
import { loadChoices } from "./session/choices.ts";
import { sayIfInterrupted } from "./session/interruption.ts";
import { App } from "./ui/app.tsx";
import { keepOffline } from "./updates.ts";
import "./ui/style.css";

async function download(url: string): Promise<Uint8Array> {
  const response = await fetch(url).catch(() => undefined);
  if (!response?.ok) throw new Problem("The model did not load. Check the connection, and reload.");
  return new Uint8Array(await response.arrayBuffer());
}

async function start(): Promise<void> {
  if (!isSecureContext) {
    throw new Problem(
      "Browsers give sensors only to pages on HTTPS or localhost. This is neither.",
    );
  }
  const [model, runtime] = await Promise.all([download(modelUrl), download(runtimeUrl)]);
  const predict = await loadModel(SITE.model, model, runtime);
  await loadChoices();
  document.body.replaceChildren();
  render(<App predict={predict} />, document.body);
  sayIfInterrupted().catch(report);
}

const status = document.querySelector("#status");
start()
  .catch((error) => status?.replaceChildren(messageOf(error)))
  // Also after a failure, which a newer version may mend.
  .finally(keepOffline);
