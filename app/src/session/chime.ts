/** Reach someone whose phone is in a pocket. */

let audio: AudioContext | undefined;

/** Call it from a tap: only then may a page make sound later. */
export function allowChime(): void {
  audio ??= new AudioContext();
  void audio.resume();
}

export function chime(): void {
  flash();
  navigator.vibrate?.([200, 100, 200]);
  if (!audio) return;
  const tone = new OscillatorNode(audio, { frequency: 880 });
  tone.connect(new GainNode(audio, { gain: 0.3 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.3);
}

/** An iPhone cannot vibrate for a page, and its silent mode mutes the tone. */
function flash(): void {
  const screen = document.querySelector("dialog[open]") ?? document.documentElement;
  screen.animate({ filter: ["invert(1)", "invert(1)", "none"] }, 1200);
}
