/** Give the user a file. An app on an iPhone's Home Screen cannot rely on a download. */

import { dismiss, notify } from "../notices.ts";

export async function handOver(file: File, isRetry = false): Promise<void> {
  dismiss("file");
  if (!navigator.canShare?.({ files: [file] })) return download(file);
  try {
    await navigator.share({ files: [file] });
  } catch (error) {
    if ((error as Error).name === "AbortError") {
      notify("file", `${file.name} was not saved.`, {
        label: "Download",
        run: () => download(file),
      });
    } else if (isRetry || navigator.userActivation?.isActive) {
      download(file); // Chrome says that it can share any file, and then refuses most kinds.
    } else {
      // Making the file outlasted the tap, and the share sheet needs a fresh one.
      notify("file", `${file.name} is ready.`, { label: "Share", run: () => handOver(file, true) });
    }
  }
}

function download(file: File): void {
  dismiss("file");
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: file.name }).click();
  // Safari reads the file only once the user has agreed to save it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
