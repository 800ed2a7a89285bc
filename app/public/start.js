// Apart from the app, so that a browser too old for the app can say so.
(() => {
  // The smallest WebAssembly module with a SIMD value: one function type that returns a v128.
  const simd = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123]);
  if (typeof WebAssembly === "object" && WebAssembly.validate(simd)) {
    const app = document.createElement("script");
    app.type = "module";
    app.src = document.querySelector("link[rel=modulepreload]").href;
    document.head.append(app);
  } else {
    document.querySelector("#status").textContent =
      "This browser cannot run the model, which needs WebAssembly SIMD. " +
      "An iPhone needs iOS 16.4 or later, with Lockdown Mode off for this site. " +
      "Elsewhere, update the browser.";
  }
})();
