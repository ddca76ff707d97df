// Keeps the open work across a reload: in the address, and what that can't hold in the browser's storage.
// An entry of the browser's history names its stored work, so Back and a restored tab find theirs too.
import { type Link, writeLink } from "../element/link";
import type { Player } from "../element/player";
import { type Claim, claim, readWork, type Work, writeWork } from "./work";

/** Firefox refuses an address of over a million characters, and Chromium one of two million. */
const LONGEST_FRAGMENT = 500_000;
/** JSON that is longer than this isn't worth packing to see whether it fits. */
const LONGEST_JSON = 4_000_000;
/** Starts a fragment that only names stored work. */
const KEPT = "kept.";
/** Storage that doesn't answer mustn't hold up a link, which opens without it. */
const PATIENCE_MILLISECONDS = 2000;

const NOT_HERE =
  "This address names a large scenario that is kept only in the browser where it was made, and it isn’t in this one. Open its file instead.";
const UNDO_NOT_KEPT =
  "This browser’s storage is blocked or full, so a reload will keep the scenario but not its undo history.";
const NOTHING_KEPT =
  "This scenario is too large for the address, and this browser’s storage is blocked or full, so a reload will lose it. Export it as a file.";

function footnote(text: string | undefined): void {
  document.querySelector(".not-kept")?.remove();
  const note = { className: "not-kept", textContent: text, role: "status" };
  if (text) document.querySelector("footer")?.append(Object.assign(document.createElement("p"), note));
}

export class Keeper {
  #claim?: Promise<Claim>;
  /** The key that this entry of the history had when it was entered. */
  #inherited?: string;
  #writing: Promise<unknown> = Promise.resolve();
  #warned = false;
  /** Counts changes of entry, so that a save can't land on the next one. */
  #entries = 0;

  constructor(
    private readonly player: Player,
    /** The fragment that an empty one stands for. */
    private readonly home: string,
  ) {}

  /** The page is going to another entry of the history, or to another scenario. */
  leave(): void {
    this.#entries++;
    this.#claim?.then(({ release }) => release());
    [this.#claim, this.#inherited, this.#warned] = [undefined, undefined, false];
  }

  /** The stored work that goes with the present entry, whose fragment this is. */
  async recall(fragment: string): Promise<Work | undefined> {
    const named = fragment.startsWith(KEPT) ? fragment.slice(KEPT.length) : undefined;
    const key: unknown = named ?? history.state?.work;
    if (typeof key !== "string") return undefined;
    const reading = this.#writing.then(() => readWork(key)).catch(() => undefined);
    const late = new Promise<undefined>((resolve) => named || setTimeout(resolve, PATIENCE_MILLISECONDS));
    const work = await Promise.race([reading, late]);
    if (work?.fragment === fragment) {
      this.#inherited = key;
      return work;
    }
    if (named !== undefined) throw new Error(NOT_HERE);
    return undefined;
  }

  /** Writes what is open. `link` gives it as a link. */
  async save(link: () => Promise<Link>): Promise<void> {
    const entry = this.#entries;
    const [open, undo] = await Promise.all([link(), this.player.undoHistory()]);
    const packed = "json" in open && open.json.length > LONGEST_JSON ? undefined : await writeLink(open);
    if (entry !== this.#entries) return;
    const scenario = "json" in open && (!packed || packed.length > LONGEST_FRAGMENT) ? open.json : undefined;
    const { canUndo, canRedo } = this.player.frame ?? {};
    if (packed && !scenario) this.#address(packed, history.state);
    if (!scenario && !canUndo && !canRedo && !history.state?.work) return;

    this.#claim ??= claim(this.#inherited);
    const { key } = await this.#claim;
    const fragment = scenario || !packed ? KEPT + key : packed;
    const written = this.#writing.then(() => writeWork(key, { fragment, undo, scenario }));
    this.#writing = written.catch(() => {});
    const kept = await written.then(
      () => true,
      () => false,
    );
    if (entry !== this.#entries) return;
    footnote(kept ? undefined : scenario ? NOTHING_KEPT : UNDO_NOT_KEPT);
    // A later save may have changed the address already, so one that holds the scenario is left as it is.
    if (kept) this.#address(scenario ? fragment : undefined, { work: key });
    else if (scenario && !this.#warned) {
      this.#warned = true;
      this.player.report(NOTHING_KEPT);
    }
  }

  #address(fragment: string | undefined, state: unknown): void {
    const stays = !fragment || (fragment === this.home && !location.hash);
    history.replaceState(state, "", stays ? undefined : `#${fragment}`);
  }
}
