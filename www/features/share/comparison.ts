// Runs the scenario again, and apart from it any pinned run, so that both are read at the same times.
import { asFault } from "../../engine/errors";
import type { Document, Series } from "../../generated/types";
import { TINY_DISPLAY } from "./pictures";
import { type Replay, replay, roundTimes } from "./replay";

export type Totals = Pick<Series, "times" | "totals" | "exited" | "infections">;

/** The live run and the pinned one, each as a scenario of its own. */
export function separate(run: Replay): [live: Replay, pinned?: Replay] {
  const { pinned, ...live }: Document = JSON.parse(run.scenario);
  if (!pinned) return [run];
  const { t: _, ...differences } = pinned;
  // The view may name what only the live run has.
  const part = (document: object, done: number): Replay => ({
    ...run,
    scenario: JSON.stringify({ ...document, view: undefined }),
    progress: (share) => run.progress(done + share / 2),
  });
  return [part(live, 0), part({ ...live, ...differences }, 0.5)];
}

/** A pinned run that the solver stops keeps what it has so far, as it does on the screen. */
export function unlessItFails(thrown: unknown): void {
  if (!asFault(thrown).detail) throw thrown;
}

function record(run: Replay, series: Totals): Promise<void> {
  return replay(run, roundTimes(run.until), async (engine, id) => {
    const { frame } = await engine.show(id, TINY_DISPLAY, -1);
    series.times.push(frame.t);
    series.exited.push(frame.account.exited);
    series.infections.push(frame.summary.infections);
    for (const [c, total] of frame.totals.entries()) {
      series.totals[c] ??= [];
      series.totals[c].push(total);
    }
  });
}

/** The totals at round times. */
export async function totalsOf(run: Replay): Promise<[live: Totals, pinned?: Totals]> {
  const empty = (): Totals => ({ times: [], totals: [], exited: [], infections: [] });
  const [[live, pinned], now, before] = [separate(run), empty(), empty()];
  await record(live, now);
  if (pinned) await record(pinned, before).catch(unlessItFails);
  return [now, pinned && before];
}
