// When background work, such as the forecast and R0, should wait so that the live run keeps its frames.
import { STILL_MILLISECONDS } from "./drags";
import type { Player } from "./player";

const LONGEST_REST_MILLISECONDS = 400;
/** Under strain, it waits this long for a drag to come to rest. */
const STRAINED_REST_MILLISECONDS = 1500;
/** And then this long after other such work, since two at once would take both cores of a small device. */
const TURN_MILLISECONDS = 250;

const turns = new WeakMap<Player, number>();
const rest = (milliseconds: number) => new Promise((rested) => setTimeout(rested, milliseconds));

/** For work that has more to do: waits while the run is playing. */
export async function giveWay(player: Player, milliseconds: number): Promise<void> {
  const start = performance.now();
  if (player.playing) await rest(Math.min(milliseconds, LONGEST_REST_MILLISECONDS));
  const due = () =>
    Math.max(start + STRAINED_REST_MILLISECONDS, (turns.get(player) ?? 0) + TURN_MILLISECONDS);
  while (player.strained && player.drags.moving && performance.now() < due())
    await rest(STILL_MILLISECONDS / 2);
  turns.set(player, performance.now());
}

/** Resolves once a run that is about to play has moved, so that it goes first. */
export async function underWay(player: Player): Promise<void> {
  const [start, from] = [performance.now(), player.frame?.t];
  do await rest(STILL_MILLISECONDS / 4);
  while (player.playing && player.frame?.t === from && performance.now() - start < LONGEST_REST_MILLISECONDS);
}
