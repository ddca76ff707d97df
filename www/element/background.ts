// When background work, such as the forecast and R0, should wait so that the live run keeps its frames.
import type { Player } from "./player";

const LONGEST_REST_MILLISECONDS = 400;
const POLL_MILLISECONDS = 25;

const rest = (milliseconds: number) => new Promise((rested) => setTimeout(rested, milliseconds));

/** A rest between two pieces of work, if the run is playing. */
export async function restWhilePlaying(player: Player, milliseconds: number): Promise<void> {
  if (player.playing) await rest(Math.min(milliseconds, LONGEST_REST_MILLISECONDS));
}

/** Resolves once a run that is about to play has moved, so that it goes first. */
export async function underWay(player: Player): Promise<void> {
  const [start, from] = [performance.now(), player.frame?.t];
  do await rest(POLL_MILLISECONDS);
  while (player.playing && player.frame?.t === from && performance.now() - start < LONGEST_REST_MILLISECONDS);
}
