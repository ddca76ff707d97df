// Every element on a page shares the compiled modules and a few workers.
import { type Endpoint, type Remote, transferHandlers, wrap } from "comlink";
import type { Analyser } from "./analysis-worker";
import { countryFile } from "./countries";
import { asFault, findSaid, isCrash, keepErrorDetails, Stopped } from "./errors";
import type { Importer } from "./import-worker";
import type { Engine } from "./simulators";

const MOST_WORKERS = Math.min(3, Math.max(1, (navigator.hardwareConcurrency ?? 2) - 1));
/** An unused worker stays this long, so that moving an element doesn't restart it. */
const LINGER_MILLISECONDS = 2000;
/** The smallest module with a SIMD instruction. */
const SIMD_PROBE = [
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 10, 1, 8, 0, 65, 0, 253, 15, 253, 98,
  11,
];
const NO_DOWNLOAD = "The solver could not be downloaded. Check the connection, then reload.";
const NO_MEMORY = "The solver could not start for lack of memory. Close some tabs, then reload.";
const CRASHED = "The solver stopped, perhaps for lack of memory. Try fewer nodes.";

keepErrorDetails(transferHandlers);

/** What the workers of each WebAssembly module can do. Only the simulator ever drives a picture. */
interface Engines {
  simulator: Engine;
  analysis: Analyser;
  importer: Importer;
}

type Kind = keyof Engines;

/** A share of a worker. */
export interface Lease<T = Engine> {
  /** A number for the holder's simulator. */
  id: number;
  engine: Promise<Remote<T>>;
  /** Called if the worker crashes or is discarded, by whichever holder. */
  onstop?(reason: Stopped): void;
  release(): void;
  /** Ends the worker, since a solve can't be interrupted. The next lease gets a new one. */
  discard(): void;
}

/** A worker, and those who share it. */
interface Pooled {
  job: string;
  kind: Kind;
  engine: Promise<Remote<Engine>>;
  holders: Set<Lease<unknown>>;
  lingering?: number;
  end(reason?: string): void;
}

/** A WebAssembly module, and the script of the workers that run it. */
interface Source {
  wasm: URL | (() => Uint8Array<ArrayBuffer>);
  script(): Promise<{ default: string }>;
}

let sources: Partial<Record<Kind, Source>> = {};
const loading = new Map<Kind, Promise<[WebAssembly.Module, string]>>();
const pool = new Set<Pooled>();
let nextId = 1;

/** Says where the modules are. The entry point does this, since only it knows its own address. */
export function provideModules(given: typeof sources): void {
  sources = given;
}

async function compile(source: Source["wasm"]): Promise<WebAssembly.Module> {
  const supported = typeof WebAssembly === "object" && WebAssembly.validate(new Uint8Array(SIMD_PROBE));
  if (!supported || typeof OffscreenCanvas === "undefined") {
    throw new Error(
      "This browser is too old for Epifield, which needs WebAssembly with SIMD. Please update it.",
    );
  }
  if (!(source instanceof URL)) return WebAssembly.compile(source());
  const response = await fetch(source).catch(() => undefined);
  if (!response?.ok) throw new Error(NO_DOWNLOAD);
  const streams = response.headers.get("content-type") === "application/wasm";
  return streams ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

function explain(thrown: unknown): never {
  // The connection broke part of the way through.
  if (thrown instanceof TypeError || thrown instanceof DOMException) throw new Error(NO_DOWNLOAD);
  if (asFault(thrown).name !== "CompileError") throw thrown;
  throw new Error(
    /security|CSP/i.test(String(thrown))
      ? "The solver could not start. The page's Content-Security-Policy must allow `script-src 'wasm-unsafe-eval'`."
      : "The solver's file is damaged. Reload the page, or check that the site serves its .wasm files.",
  );
}

/** Downloads and compiles a module, once. */
export function load(kind: Kind): Promise<[WebAssembly.Module, string]> {
  const source = sources[kind];
  if (!source) throw new Error("This copy of Epifield doesn't include that part of the solver.");
  const script = async () =>
    URL.createObjectURL(new Blob([(await source.script()).default], { type: "text/javascript" }));
  const loaded = loading.get(kind) ?? Promise.all([compile(source.wasm).catch(explain), script()]);
  loading.set(kind, loaded);
  loaded.catch(() => loading.delete(kind));
  return loaded;
}

/** Comlink keeps an endpoint until its proxy is collected. Its listener leads back to that proxy, so it has to go first. */
function endpointOf(worker: Worker, signal: AbortSignal): Endpoint {
  return {
    postMessage: (message, transfer = []) => worker.postMessage(message, transfer),
    addEventListener: (type, listener) => worker.addEventListener(type, listener, { signal }),
    removeEventListener: worker.removeEventListener.bind(worker),
  };
}

function open(job: string, kind: Kind): Pooled {
  let worker: Worker | undefined;
  let stopped: Stopped | undefined;
  const listening = new AbortController();
  const terminate = () => {
    listening.abort("ended");
    if (worker) worker.onerror = null;
    worker?.terminate();
  };
  // Comlink never answers a call to a worker that has ended, so these are failed by hand.
  const waiting = new Set<(reason: Stopped) => void>();
  const call = (engine: Remote<Engine>, name: string, values: unknown[]) =>
    new Promise((resolve, reject) => {
      if (stopped) return reject(stopped);
      waiting.add(reject);
      const answer: Promise<unknown> = Reflect.get(engine, name)(...values);
      answer
        .then(resolve, (thrown) => (isCrash(thrown) ? pooled.end(CRASHED) : reject(thrown)))
        .finally(() => waiting.delete(reject));
    });
  /** A call that lacks a country's file is made again once the worker has it. */
  const supplied = (
    engine: Remote<Engine>,
    name: string,
    values: unknown[],
    given?: string,
  ): Promise<unknown> =>
    call(engine, name, values).catch(async (thrown) => {
      const file = findSaid(thrown, "CountryProblem.NotLoaded")?.args.file;
      if (typeof file !== "string" || file === given) throw thrown;
      await call(engine, "provideCountryFile", [file, await countryFile(file)]);
      return supplied(engine, name, values, file);
    });
  const started = load(kind).then(async ([module, script]) => {
    const created = new Worker(script, { name: `epifield ${job}` });
    const engine = wrap<Engine>(endpointOf(created, listening.signal));
    worker = created;
    await new Promise((ready, reject) => {
      created.onerror = () =>
        reject(
          new Error(
            "The solver's worker could not start. The page's Content-Security-Policy must allow `worker-src blob:`.",
          ),
        );
      engine.start(module).then(ready, (thrown) => reject(isCrash(thrown) ? new Error(NO_MEMORY) : thrown));
    });
    created.onerror = (event) => {
      event.preventDefault();
      pooled.end(CRASHED);
    };
    return new Proxy({} as Remote<Engine>, {
      get: (_, name: string) =>
        name === "then" ? undefined : (...values: unknown[]) => supplied(engine, name, values),
    });
  });
  const pooled: Pooled = {
    job,
    kind,
    holders: new Set(),
    engine: started,
    end(reason = "The solver was stopped.") {
      if (!pool.delete(pooled)) return;
      stopped = new Stopped(reason);
      started.catch(() => {}).then(terminate);
      for (const holder of [...pooled.holders]) holder.onstop?.(stopped);
      for (const reject of waiting) reject(stopped);
    },
  };
  // A holder hears of a failed start when it first asks for something.
  started.catch(() => {
    pool.delete(pooled);
    terminate();
  });
  pool.add(pooled);
  return pooled;
}

/** Live runs spread over the pool. Any other job has a worker to itself, so that it never stalls them. */
function take<K extends Kind>(kind: K, job: string): Lease<Engines[K]> {
  const fitting = [...pool]
    .filter((pooled) => pooled.job === job && pooled.kind === kind)
    .sort((a, b) => a.holders.size - b.holders.size);
  const crowded = fitting.length >= (job === "live" ? MOST_WORKERS : 1);
  const pooled = fitting[0] && (crowded || fitting[0].holders.size === 0) ? fitting[0] : open(job, kind);
  const held: Lease<Engines[K]> = {
    id: nextId++,
    engine: pooled.engine as Promise<unknown> as Promise<Remote<Engines[K]>>,
    discard: () => pooled.end(),
    release() {
      held.onstop = undefined;
      if (!pooled.holders.delete(held)) return;
      if (kind !== "importer") pooled.engine.then((engine) => engine.free(held.id)).catch(() => {});
      if (pooled.holders.size === 0) pooled.lingering = setTimeout(() => pooled.end(), LINGER_MILLISECONDS);
    },
  };
  pooled.holders.add(held);
  clearTimeout(pooled.lingering);
  return held;
}

/** A share of a simulator's worker, until it is released. */
export function lease(job = "live"): Lease {
  return take("simulator", job);
}

/** Does one piece of work on a worker of the module `kind`, which is downloaded if this is its first. */
export async function borrow<K extends Kind, T>(
  kind: K,
  job: string,
  work: (engine: Remote<Engines[K]>, id: number, held: Lease<Engines[K]>) => Promise<T>,
): Promise<T> {
  const held = take(kind, job);
  try {
    return await work(await held.engine, held.id, held);
  } finally {
    held.release();
  }
}
