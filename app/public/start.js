// Apart from the app, so that a browser which cannot run the app can say so.
(() => {
  // The line is gone once the app has started. Old browsers have no `?.`.
  const say = (text) => {
    const status = document.querySelector("#status");
    if (status) status.textContent = text;
  };
  addEventListener("error", ({ message }) =>
    say(`The app could not start. Allow site data for this site, and reload. ${message}`),
  );
  // The smallest WebAssembly module with a SIMD value: one function type that returns a v128.
  const simd = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123]);
  if (typeof WebAssembly === "object" && WebAssembly.validate(simd)) {
    const app = document.createElement("script");
    app.type = "module";
    app.src = document.querySelector("link[rel=modulepreload]").href;
    app.onerror = () => say("The app did not load. Check the connection, and reload.");
    document.head.append(app);
  } else {
    say(
      "This browser cannot run the model, which needs WebAssembly SIMD. " +
        "An iPhone needs iOS 16.4 or later, with Lockdown Mode off for this site. " +
        "Elsewhere, update the browser.",
    );
  }
})();
