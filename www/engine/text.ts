// Presets, and the work on text that the simulator module does for the page.
import presets from "presets";
import { borrow, load } from "./pool";

/** A preset's JSON. Each is a download of its own, so that the simulator needn't carry them all. */
export async function presetText(name: string): Promise<string> {
  // The simulator downloads meanwhile.
  load("simulator");
  const preset = presets.get(name);
  if (!preset) await borrow("simulator", "background", (engine) => engine.checkPreset(name));
  return (await preset?.())?.default ?? "";
}

/** A file's text, whatever its encoding. */
export function decode(bytes: Uint8Array): Promise<string> {
  return borrow("simulator", "background", (engine) => engine.decode(bytes));
}
