// What the address can't hold, kept in IndexedDB: the undo history, and a scenario that is too large.
import { createStore, delMany, get, set, update } from "idb-keyval";

/** Of works with a scenario, and of those without, this many stay besides any that are open. */
const MOST_KEPT = 20;
const INDEX = "index";

export interface Work {
  /** The fragment that it goes with. */
  fragment: string;
  undo: string;
  /** Present if the fragment only names this work. */
  scenario?: string;
}

/** Each work's key, and whether it has a scenario; the newest first. */
type Index = [key: string, large: boolean][];

const store = createStore("epifield", "work");
const lockName = (key: string) => `epifield work ${key}`;

/** A tab's sole right to write under a key, until it is released or the tab closes. */
export interface Claim {
  key: string;
  release(): void;
}

/** Claims `wanted`, unless another tab has it, as the original of a duplicated tab does. Then it claims a new key. */
export async function claim(wanted?: string): Promise<Claim> {
  const take = (key: string) =>
    new Promise<Claim | undefined>((resolve) =>
      navigator.locks
        .request(lockName(key), { ifAvailable: true }, (lock) =>
          lock ? new Promise<void>((release) => resolve({ key, release })) : resolve(undefined),
        )
        .catch(() => resolve(undefined)),
    ).catch(() => undefined);
  const fresh = crypto.getRandomValues(new BigUint64Array(1)).join("");
  // Over plain HTTP there are no locks, so every visit gets a new key.
  return (wanted && (await take(wanted))) || (await take(fresh)) || { key: fresh, release() {} };
}

export async function readWork(key: string): Promise<Work | undefined> {
  return get(key, store);
}

/** Also drops the oldest works. */
export async function writeWork(key: string, work: Work): Promise<void> {
  const locks = await navigator.locks?.query().catch(() => undefined);
  const isOpen = (key: string) => locks?.held?.some(({ name }) => name === lockName(key));
  let old: Index = [];
  const list = (index: Index = []): Index => {
    const large = work.scenario !== undefined;
    const all: Index = [[key, large], ...index.filter(([other]) => other !== key)];
    old = all
      .filter(([, other]) => other === large)
      .slice(MOST_KEPT)
      .filter(([other]) => !isOpen(other));
    return all.filter((entry) => !old.includes(entry));
  };
  await update(INDEX, list, store);
  await delMany(
    old.map(([key]) => key),
    store,
  );
  await set(key, work, store);
}
