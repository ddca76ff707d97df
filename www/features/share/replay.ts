// Runs a scenario again in the background, so that an export leaves the live run alone.
import type { Remote } from "comlink";
import { borrow } from "../../engine/pool";
import type { Engine } from "../../engine/simulators";

/** The solver stops this often, so that a cancelled export ends soon. */
const SLICE_MILLISECONDS = 100;

export interface Replay {
  scenario: string;
  until: number;
  signal: AbortSignal;
  /** Called with the share that is done. */
  progress(share: number): void;
}

/** Calls `visit` at each of `times`, in order. */
export function replay(
  { scenario, signal, progress }: Replay,
  times: number[],
  visit: (engine: Remote<Engine>, id: number, index: number) => Promise<unknown>,
): Promise<void> {
  return borrow("simulator", "export", async (engine, id) => {
    await engine.load(id, scenario);
    for (const [index, t] of times.entries()) {
      do signal.throwIfAborted();
      while (!(await engine.advance(id, Number.MAX_VALUE, t, SLICE_MILLISECONDS)));
      await visit(engine, id, index);
      progress((index + 1) / times.length);
    }
  });
}

/** From 0 to `until` in round steps, of which there are 100 to 250, with both ends. */
export function roundTimes(until: number): number[] {
  if (until <= 0) return [0];
  const power = 10 ** Math.floor(Math.log10(until / 100));
  const step = power * ([5, 2].find((digit) => digit * power <= until / 100) ?? 1);
  const count = Math.ceil(until / step - 1e-9);
  return [...Array.from({ length: count }, (_, k) => Number((k * step).toPrecision(12))), until];
}
